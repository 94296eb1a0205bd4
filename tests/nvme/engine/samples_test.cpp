#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include <set>

#include "capture/scratch.h"
#include "nvme/engine/host.h"
#include "scan/extract.h"
#include "support/frames/pcap_file.h"

namespace t10pi::test {
namespace {

using nlohmann::json;

// How many ways each sample is damaged, in each test.
constexpr std::size_t nvme_trials = 24;

const std::string& each_nvme_sample() {
  static const std::vector<std::string> names = [] {
    std::set<std::string> found;
    for (const auto& file : std::filesystem::directory_iterator(T10PI_SAMPLES "/nvme")) {
      if (file.path().extension() == ".pcap") found.insert("nvme/" + file.path().stem().string());
    }
    return std::vector(found.begin(), found.end());
  }();
  return each_of(names);
}

json as_expected(const events::Command& command, const events::Finding& finding) {
  return {{"kind", name(finding.field)},
          {"lun", command.lun.bytes},
          {"direction", name(finding.direction)},
          {"lba", finding.lba.value},
          {"interval", finding.interval},
          {"expected", finding.expected},
          {"actual", finding.actual},
          {"severity", name(finding.severity)},
          {"cause", name(finding.cause)}};
}

json as_expected(const events::Command& command, const events::CommandFinding& finding) {
  return {{"kind", name(finding.kind)},
          {"lun", command.lun.bytes},
          {"direction", name(finding.direction)},
          {"lba", finding.lba.value().value}};
}

json as_expected(const events::Unit& unit) {
  json entry{{"lun", unit.lun.bytes},
             {"type", static_cast<int>(unit.type.value())},
             {"block_length", unit.block_length.value()},
             {"intervals_per_block", unit.intervals_per_block.value()},
             {"metadata_length", unit.metadata_length.value()},
             {"guard_bits", unit.guard_bits.value_or(0)},
             {"pi_first", unit.pi_first.value_or(false)}};
  if (unit.storage_tag_bits > 0) entry["storage_tag_bits"] = *unit.storage_tag_bits;
  return entry;
}

std::multiset<std::string> as_texts(const json& entries) {
  std::multiset<std::string> texts;
  for (const json& entry : entries) texts.insert(entry.dump());
  return texts;
}

// The wrong fields, and the errors other than a device's own report. A hidden storage tag shortens the
// values.
std::set<std::string> accusations(const Recording& recording) {
  std::set<std::string> all;
  for (const events::Command& command : recording.commands) {
    const auto add = [&](std::string_view kind, pi::Lba lba, events::Severity severity) {
      const std::string claim =
          std::string(kind) + " " + command.lun.text() + " " + std::to_string(lba.value);
      all.insert({claim, claim + " " + std::string(name(severity))});
    };
    for (const events::Finding& finding : command.findings)
      add(name(finding.field), finding.lba, finding.severity);
    for (const events::CommandFinding& finding : command.command_findings) {
      if (finding.severity == events::Severity::error &&
          finding.kind != events::CommandFindingKind::device_reported)
        add(name(finding.kind), finding.lba.value_or(pi::Lba{}), finding.severity);
    }
  }
  return all;
}

struct NvmeSample {
  // Frames that change a format are kept, unless all before them are lost too.
  void check_without(const std::function<bool(std::size_t)>& is_lost) const {
    Recording recording;
    engine::Engine engine({}, recording);
    bool has_begun = false;
    for (std::size_t i = 0; i < packets.size(); ++i) {
      if (is_lost(i) && !(has_begun && changes_format(i + 1))) continue;
      engine.feed(as_frame(packets[i], i + 1));
      has_begun = true;
    }
    engine.finish();
    std::vector<std::string> added;
    std::ranges::set_difference(accusations(recording), claims, std::back_inserter(added));
    CAPTURE(sample);
    CAPTURE(added);
    REQUIRE(added.empty());
    REQUIRE(engine.totals().intervals <= whole.totals.intervals);
  }

  [[nodiscard]] bool changes_format(FrameNumber frame) const {
    return std::ranges::any_of(whole.commands, [&](const events::Command& command) {
      return command.start.frame <= frame && frame <= command.end.frame && command.name == "Format NVM";
    });
  }

  const std::string& sample = each_nvme_sample();
  Packets packets = load_sample(sample);
  Recording whole = analyse(packets);
  std::set<std::string> claims = accusations(whole);
  std::size_t stride = packets.size() / nvme_trials + 1;
};

}  // namespace

TEST_CASE_METHOD(NvmeSample, "every NVMe sample gives its expected results") {
  CAPTURE(sample);
  const json expected = json::parse(std::ifstream(T10PI_SAMPLES "/" + sample + ".expected.json"));
  json found;
  for (const events::Unit& unit : whole.units) found["units"].push_back(as_expected(unit));
  for (const events::Command& command : whole.commands) {
    for (const auto& finding : command.findings) found["findings"].push_back(as_expected(command, finding));
    for (const auto& finding : command.command_findings)
      found["command_findings"].push_back(as_expected(command, finding));
  }
  for (const char* key : {"units", "findings", "command_findings"})
    CHECK(as_texts(found[key]) == as_texts(expected[key]));
  CHECK(whole.totals.commands == expected["commands"]);
  CHECK(whole.totals.intervals == expected["intervals"]);
  CHECK(whole.totals.escaped == expected["escaped"]);
  CHECK(whole.totals.unverified == 0);
  CHECK(warnings(whole) == "none");
}

TEST_CASE_METHOD(NvmeSample, "a lossless rewrite of an NVMe sample changes no finding") {
  std::vector<Packets> rewritten{duplicated(packets, 2), with_vlan(packets)};
  if (mentions(sample, "tcp")) {
    rewritten.push_back(with_port(packets, 4420, 61000));
    rewritten.push_back(reordered(resegmented(packets, random_sizes(1, 900, 3), 30), 4));
  }
  for (const Packets& changed : rewritten) {
    const Recording recording = analyse(changed);
    CAPTURE(sample, &changed - rewritten.data());
    CHECK(recording.totals.commands == whole.totals.commands);
    CHECK(outcome(recording) + causes(recording) + warnings(recording) ==
          outcome(whole) + causes(whole) + "none");
  }
}

TEST_CASE_METHOD(NvmeSample, "dropping one packet of an NVMe sample adds no finding") {
  for (std::size_t lost = 0; lost < packets.size(); lost += stride) {
    CAPTURE(lost);
    check_without([lost](std::size_t i) { return i == lost; });
  }
}

TEST_CASE_METHOD(NvmeSample, "starting an NVMe sample late adds no finding") {
  for (std::size_t first = 1; first < packets.size(); first += stride) {
    CAPTURE(first);
    check_without([first](std::size_t i) { return i < first; });
  }
}

TEST_CASE_METHOD(NvmeSample,
                 "dropping an NVMe sample's packets at random, singly or in bursts, adds no finding") {
  for (std::uint64_t seed = 0; seed < nvme_trials; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const bool in_bursts = seed % 2 == 1;
    const std::size_t odds = in_bursts ? 60 : random.between(2, 30);
    std::size_t loss_end = 0;
    check_without([&](std::size_t i) {
      if (random.one_in(odds)) loss_end = i + (in_bursts ? random.between(2, 40) : 1);
      return i < loss_end;
    });
  }
}

TEST_CASE_METHOD(NvmeSample, "the findings of an NVMe sample reproduce from their extracts") {
  const Scratch folder;
  std::set<std::string> tried;
  for (const events::Command& command : whole.commands) {
    std::string kind;
    if (!command.findings.empty()) kind += name(command.findings.front().cause);
    if (!command.command_findings.empty()) kind += name(command.command_findings.front().kind);
    if (kind.empty() || !tried.insert(kind + std::to_string(command.unit.value())).second) continue;
    CAPTURE(sample, command.number);
    const scan::ExtractResult result = scan::extract({{T10PI_SAMPLES "/" + sample + ".pcap"}}, {},
                                                     {.number = command.number}, folder.path("out"));
    CHECK(result.reproduces);
    CHECK(analyse(read_pcap(folder.path("out"))).totals.commands == result.commands);
  }
}

}  // namespace t10pi::test
