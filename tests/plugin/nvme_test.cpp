#include <algorithm>
#include <set>

#include "plugin/results.h"
#include "plugin/sandbox.h"
#include "support/catch.h"
#include "support/frames/pcap_file.h"
#include "support/frames/rewrite.h"

namespace t10pi::test {
namespace {

std::filesystem::path nvme_sample(const std::string& name) { return T10PI_SAMPLES "/nvme/" + name + ".pcap"; }

}  // namespace

TEST_CASE("NVMe is shown in its own words, and a 64-bit guard exactly") {
  const Sandbox sandbox(nvme_sample("nvme-tcp-guard64-faults"));
  const Element dissection = sandbox.dissect("-2");
  const Element& command = *dissection.holding("t10pi.cdb.prinfo").at(0);
  CHECK(command.label.starts_with("NVMe command: "));
  CHECK(command.child("t10pi.cdb.ref_tag64") != nullptr);
  CHECK(dissection.first("t10pi.lun").label == "Namespace: 1");
  CHECK(dissection.first("t10pi.unit.metadata_length").number() == 64);
  CHECK(dissection.first("t10pi.unit.guard_bits").number() == 64);
  for (const char* field :
       {"t10pi.guard", "t10pi.ref_tag", "t10pi.storage_tag", "t10pi.status", "t10pi.cdb.protect"}) {
    CAPTURE(field);
    CHECK(dissection.all(field).empty());
  }
  CHECK(std::ranges::any_of(dissection.all("t10pi.nvme_status"), [](const Element* status) {
    return status->number() == 0x282 && status->label.ends_with("Guard Check Error");
  }));

  const Element& guard = dissection.first("t10pi.guard64");
  CHECK(sandbox.matching("t10pi.guard64 == 0x" + guard.hex).at(0) == guard.frame);
  CHECK(sandbox.matching("t10pi.guard64 == " + std::to_string(guard.number() ^ 1U)).empty());
}

TEST_CASE("wide tuples that are split over frames are shown whole") {
  const std::filesystem::path sample =
      nvme_sample(GENERATE("nvme-tcp-guard32-faults", "nvme-tcp-guard64-faults"));
  CAPTURE(sample);
  const auto tuples = [](const Element& dissection) {
    std::multiset<std::string> found;
    for (const Element* interval : intervals_in(dissection)) {
      for (const char* kind : {"guard", "app_tag", "storage_tag", "ref_tag"}) {
        if (const Element* field = field_of(*interval, kind))
          found.insert(field->value + " at " + field->hex);
      }
    }
    return found;
  };
  const Element cut = Sandbox(resegmented(read_pcap(sample), random_sizes(40, 200, 1), 1)).dissect("-2");
  REQUIRE_FALSE(cut.all("t10pi.part_in").empty());
  CHECK(tuples(cut) == tuples(Sandbox(sample).dissect("-2")));
}

TEST_CASE("the preferences for NVMe act as the command line's options") {
  // None of these is the sample's own format.
  const auto [preferences, options] = GENERATE(table<std::string, std::string>({
      {"-o t10pi.pi_first:1", "--pi-first"},
      {"-o t10pi.guard_bits:32", "--guard-bits 32"},
      {"-o t10pi.metadata_length:16 -o t10pi.block_length:4144", "--metadata-length 16 --block-length 4144"},
  }));
  CAPTURE(options);
  const Sandbox sandbox(nvme_sample("nvme-tcp-guard64-faults"));
  const Element dissection = sandbox.dissect("-2 " + preferences);
  CHECK(dissection.first("t10pi.unit.source").value == "user");
  check_same_results(shown_results(dissection), reported_results(sandbox.check(options)));
}

}  // namespace t10pi::test
