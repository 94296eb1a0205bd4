#include <algorithm>

#include "plugin/results.h"
#include "plugin/sandbox.h"
#include "support/catch.h"
#include "support/pcap_file.h"
#include "support/rewrite.h"

namespace t10pi::test {
namespace {

// Each tuple and CRC as shown, beside the frame in which it ends.
std::vector<std::string> tuples(const Element& dissection) {
  std::vector<std::string> found;
  for (const char* field : {"t10pi.guard", "t10pi.block_crc"}) {
    for (const Element* interval : dissection.holding(field)) {
      const Element* home = interval->child("t10pi.belongs_in");
      std::string text = std::to_string(home != nullptr ? home->number() : interval->frame);
      for (const Element& item : interval->children) {
        if (&item != home && !item.name.empty()) text += " " + item.name + "=" + item.value;
      }
      found.push_back(text);
    }
  }
  std::ranges::sort(found);
  return found;
}

void check_error_filter(const Element& dissection, const Results& results) {
  std::vector<std::uint64_t> frames;
  for (const Element& tree : dissection.children) {
    const auto is_error = [](const Element* severity) { return severity->label.ends_with("Error"); };
    if (std::ranges::any_of(tree.all("_ws.expert.severity"), is_error)) frames.push_back(tree.frame);
  }
  CHECK(results.error_frames == frames);
}

// Returns what the command line reports.
Results check_both_passes(const Packets& packets) {
  const Sandbox sandbox(packets);
  Results reported = reported_results(sandbox.check());
  const Element once = sandbox.dissect();
  const Element twice = sandbox.dissect("-2");
  {
    INFO("one pass");
    const Results shown = shown_results(once);
    check_same_results(shown, reported);
    check_error_filter(once, shown);
  }
  INFO("two passes");
  const Results shown = shown_results(twice);
  check_same_results(shown, reported);
  CHECK(shown.error_frames == reported.error_frames);
  CHECK(twice.all("t10pi.belongs_in").empty());
  CHECK(tuples(once) == tuples(twice));
  return reported;
}

}  // namespace

TEST_CASE("every sample shows what the command line reports, in one pass and in two") {
  const std::string sample = GENERATE(from_range(sample_names()));
  CAPTURE(sample);
  check_same_counts(check_both_passes(load_sample(sample)), expected_results(sample));
}

TEST_CASE("reordered, recut and mirrored frames show each result once") {
  const std::string sample = GENERATE("iscsi-type1-faults", "iscsi-tape-crc32c-faults");
  CAPTURE(sample);
  const Packets cut = resegmented(load_sample(sample), random_sizes(3, 900, 1), 2);
  check_same_counts(check_both_passes(duplicated(reordered(cut, 2), 1)), expected_results(sample));
}

TEST_CASE("link types reach the engine") {
  const int link_type = GENERATE(link::bsd_loopback, link::raw_ip, link::openbsd_loopback, link::linux_cooked,
                                 link::raw_ipv4, link::raw_ipv6);
  CAPTURE(link_type);
  const std::string sample = "iscsi-type1-commands-faults";
  const Packets packets = link_type == link::raw_ipv6 ? as_ipv6(load_sample(sample)) : load_sample(sample);
  const Sandbox sandbox(with_link_type(packets, link_type));
  check_same_counts(shown_results(sandbox.dissect()), expected_results(sample));
}

TEST_CASE("a capture that starts after discovery shows what the command line reports") {
  const Packets packets = load_sample("iscsi-type1-faults");
  const Results reported = check_both_passes(dropped(packets, 0, packets.size() / 2));
  CHECK_FALSE(reported.findings.empty());
}

}  // namespace t10pi::test
