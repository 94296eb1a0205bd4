#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "plugin/results.h"
#include "plugin/sandbox.h"
#include "support/catch.h"
#include "support/frames/pcap_file.h"
#include "support/frames/rewrite.h"

namespace t10pi::test {
namespace {

// Each tuple and CRC as shown, beside the frame in which it ends.
std::vector<std::string> tuples(const Element& dissection) {
  std::vector<std::string> found;
  for (const Element* interval : intervals_in(dissection)) {
    const Element* home = interval->child("t10pi.belongs_in");
    std::string text = std::to_string(home != nullptr ? home->number() : interval->frame);
    for (const Element& item : interval->children) {
      if (&item != home && !item.name.empty()) text += " " + item.name + "=" + item.value;
    }
    found.push_back(text);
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

// tshark prints the bytes that an item highlights beside its value.
void check_highlights(const Element& dissection) {
  std::vector<std::string> wrong;
  for (const Element* interval : dissection.holding("t10pi.guard.status")) {
    for (const char* kind : {"guard", "app_tag", "storage_tag", "ref_tag"}) {
      const Element* field = field_of(*interval, kind);
      if (field == nullptr || std::stoull(field->hex, nullptr, 16) == field->number()) continue;
      wrong.push_back(std::to_string(field->frame) + ": " + field->label + " highlights " + field->hex);
    }
  }
  CAPTURE(wrong);
  CHECK(wrong.empty());
}

// Returns what the command line reports.
Results check_both_passes(const Sandbox& sandbox) {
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
  check_highlights(twice);
  return reported;
}

Results check_both_passes(const Packets& packets) { return check_both_passes(Sandbox(packets)); }

// The captures in a folder of samples/, or in that folder of T10PI_RECORDINGS.
std::vector<std::filesystem::path> recordings(const std::string& folder) {
  const char* elsewhere = std::getenv("T10PI_RECORDINGS");
  std::vector<std::filesystem::path> captures;
  const std::filesystem::path root = elsewhere != nullptr ? elsewhere : T10PI_SAMPLES;
  for (const auto& entry : std::filesystem::directory_iterator(root / folder)) {
    if (entry.path().extension().string().starts_with(".pcap")) captures.push_back(entry.path());
  }
  std::ranges::sort(captures);
  return captures;
}

void check_recording(std::filesystem::path capture) {
  CAPTURE(capture);
  const Results shown = check_both_passes(Sandbox(capture));
  check_same_counts(shown, expected_results_in(capture.replace_extension(".expected.json")));
}

}  // namespace

TEST_CASE("every sample shows what the command line reports, in one pass and in two") {
  const std::string sample = GENERATE(from_range(sample_names()));
  CAPTURE(sample);
  check_same_counts(check_both_passes(load_sample(sample)), expected_results(sample));
}

TEST_CASE("recordings of iSER and SRP show their results") {
  check_recording(GENERATE(from_range(recordings("rdma"))));
}

TEST_CASE("recordings of NVMe show their results") {
  check_recording(GENERATE(from_range(recordings("nvme"))));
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
