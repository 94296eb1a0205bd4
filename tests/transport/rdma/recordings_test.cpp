#include <cstdlib>
#include <filesystem>
#include <set>

#include "transport/rdma/fixtures.h"

// Properties that hold for every recording of RDMA traffic.
namespace t10pi::test {

const std::string& each_rdma_recording() {
  static const std::vector<std::string> paths = [] {
    const char* folder = std::getenv("T10PI_RDMA_RECORDINGS");
    std::set<std::string> found;
    for (const auto& entry :
         std::filesystem::directory_iterator(folder != nullptr ? folder : T10PI_SAMPLES "/rdma")) {
      if (entry.path().extension() == ".pcap") found.insert(entry.path());
    }
    return std::vector(found.begin(), found.end());
  }();
  return each_of(paths);
}

namespace {

// Every finding, and every accusation of a command, by what loss cannot shift.
std::set<std::string> accusations(const Recording& recording) {
  std::set<std::string> all;
  for (const events::Command& command : recording.commands) {
    const std::string unit = " of " + command.lun.text() + " at ";
    for (const events::Finding& finding : command.findings) {
      const std::string what = std::string(name(finding.field)) + unit +
                               std::to_string(command.tape ? 0 : finding.lba.value) + ": " +
                               std::to_string(finding.actual);
      all.insert({what, finding.severity == events::Severity::error ? what + " is an error" : what});
    }
    for (const events::CommandFinding& finding : command.command_findings) {
      // A device's complaint stands, though its kind and severity depend on the data that is left.
      const bool is_relayed = finding.kind == events::CommandFindingKind::device_reported ||
                              finding.kind == events::CommandFindingKind::rejected_good_data;
      if (finding.severity != events::Severity::error && !is_relayed) continue;
      all.insert(std::string(is_relayed ? "complaint" : name(finding.kind)) + unit +
                 std::to_string(command.tape ? 0 : finding.lba.value_or(pi::Lba{}).value));
    }
  }
  return all;
}

struct RdmaRecording {
  RdmaRecording()
      : path(each_rdma_recording()),
        packets(read_pcap(path)),
        whole(analyse(packets)),
        known(accusations(whole)) {}

  void check_same(const Packets& changed) const {
    const Recording recording = analyse(changed);
    CAPTURE(path);
    CHECK(recording.totals.commands == whole.totals.commands);
    CHECK(outcome_and_warnings(recording) == outcome_and_warnings(whole));
    CHECK(causes(recording) == causes(whole));
  }

  // Losing what changed a format may well add findings, so only a late start does that.
  void check_without(std::size_t first, const std::function<bool(std::size_t)>& is_lost) const {
    Recording recording;
    engine::Engine engine({}, recording);
    for (std::size_t index = first; index < packets.size(); ++index) {
      if (!is_lost(index) || changes_format(index + 1)) engine.feed(as_frame(packets[index], index + 1));
    }
    engine.finish();
    std::vector<std::string> added;
    std::ranges::set_difference(accusations(recording), known, std::back_inserter(added));
    CAPTURE(path);
    CAPTURE(added);
    REQUIRE(added.empty());
    REQUIRE(engine.totals().intervals <= whole.totals.intervals);
    REQUIRE(engine.totals().commands <= whole.totals.commands);
  }

  [[nodiscard]] bool changes_format(FrameNumber frame) const {
    return std::ranges::any_of(whole.commands, [frame](const events::Command& command) {
      return command.start.frame <= frame && frame <= command.end.frame &&
             mentions(command.name, "MODE SELECT");
    });
  }

  // Recordings that are asked for by name get the thorough run.
  [[nodiscard]] static std::size_t stride() {
    return std::getenv("T10PI_RDMA_RECORDINGS") != nullptr ? 1 : 7;
  }

  std::string path;
  Packets packets;
  Recording whole;
  std::set<std::string> known;
};

}  // namespace

TEST_CASE_METHOD(RdmaRecording, "what mirrors and tunnels do to an RDMA recording changes nothing") {
  REQUIRE(whole.totals.commands > 0);
  check_same(duplicated(packets));
  check_same(duplicated(packets, 6));
  check_same(with_padding_and_fcs(with_vlan(packets)));
  check_same(with_link_type(packets, link::linux_cooked_v2));
  check_same(tunnelled(packets, Tunnel::erspan3));
  if (!mentions(path, "iwarp")) return;
  check_same(with_port(packets, 3260, 61000));
  check_same(reordered(resegmented(packets, random_sizes(1, 700, 2), 30), 4));
}

TEST_CASE_METHOD(RdmaRecording,
                 "a RoCE recording gives the same in other framings, and where its PSNs wrap") {
  if (mentions(path, "iwarp")) return;
  for (const Carrier carrier :
       {Carrier::roce_v2_ipv6, Carrier::roce_v1, Carrier::infiniband_global, Carrier::infiniband_erf}) {
    CAPTURE(name(carrier));
    check_same(reframed(packets, carrier));
  }
  const auto middle =
      static_cast<std::uint32_t>(get_be(packets[packets.size() / 2].bytes, roce_bth_at + 9, 3));
  check_same(with_psns_moved(packets, 0 - middle));
  check_same(without_acknowledgements(packets));
}

TEST_CASE_METHOD(RdmaRecording, "dropping one packet of an RDMA recording adds no finding") {
  for (std::size_t lost = 0; lost < packets.size(); lost += stride()) {
    CAPTURE(lost);
    check_without(0, [lost](std::size_t index) { return index == lost; });
  }
}

TEST_CASE_METHOD(RdmaRecording, "starting an RDMA recording late adds no finding") {
  for (std::size_t first = 1; first < packets.size(); first += stride()) {
    CAPTURE(first);
    check_without(first, [](std::size_t /*index*/) { return false; });
  }
}

TEST_CASE_METHOD(RdmaRecording,
                 "dropping packets of an RDMA recording, singly or in bursts, adds no finding") {
  for (std::uint64_t seed = 0; seed < 280 / stride(); ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const std::size_t longest = seed % 2 == 0 ? 1 : 40;
    const std::size_t odds = seed % 2 == 0 ? random.between(2, 30) : 60;
    std::size_t resumes = 0;
    check_without(0, [&](std::size_t index) {
      if (random.one_in(odds)) resumes = index + random.between(1, longest);
      return index < resumes;
    });
  }
}

}  // namespace t10pi::test
