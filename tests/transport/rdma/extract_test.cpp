#include "scan/extract.h"

#include "capture/scratch.h"
#include "transport/rdma/fixtures.h"

namespace t10pi::test {
namespace {

struct RdmaExtract {
  RdmaExtract(const Packets& packets, events::CommandNumber number)
      : result(scan::extract({{folder.save("in", pcap_bytes(packets))}}, {}, {.number = number},
                             folder.path("out"))) {
    REQUIRE(result.error.value_or("none") == "none");
    frames = read_pcap(folder.path("out"));
    recording = analyse(frames);
    CHECK(result.reproduces);
    CHECK(recording.totals.commands == result.commands);
  }

  Scratch folder;
  scan::ExtractResult result;
  Packets frames;
  Recording recording;
};

}  // namespace

TEST_CASE("every finding of an RDMA recording reproduces from an extract that shows no loss") {
  const std::string& path = each_rdma_recording();
  const Packets packets = read_pcap(path);
  for (const events::Command& command : analyse(packets).commands) {
    if (command.findings.empty() && command.command_findings.empty()) continue;
    CAPTURE(path, command.number);
    const RdmaExtract extract(packets, command.number);
    CHECK(warnings(extract.recording) == "none");
    CHECK(extract.recording.commands.at(extract.result.number - 1).findings.size() ==
          command.findings.size());
    CHECK(std::ranges::is_sorted(extract.frames, {}, &Packet::time));
  }
}

TEST_CASE("an extract is whole over every RDMA carrier, with and without the handshake") {
  const LinkOptions link{.carrier = each_carrier(), .handshake = GENERATE(true, false)};
  const events::CommandNumber number = GENERATE(5U, 6U);
  CAPTURE(name(link.carrier), link.handshake, number);
  Wire wire;
  run_known_traffic(*open_rdma_session(wire, GENERATE(false, true), link));
  const RdmaExtract extract(wire.packets, number);
  CHECK(extract.result.commands < number);
  CHECK(
      outcome_and_warnings(extract.recording) ==
      (number == 5 ? "40 intervals; guard write 1033; device_reported" : "40 intervals; ref_tag read 2017"));
}

// The builder makes both CRCs from their definitions.
TEST_CASE("an InfiniBand extract is what the link would have carried without the other commands") {
  const auto run = [](bool with_others) {
    IserDisk disk({.link = {.carrier = Carrier::infiniband}, .one_key = true});
    if (with_others) disk.session.link().write({}, {});
    disk.session.run(read_of(100, 4));
    return disk.wire.packets;
  };
  const Packets expected = RdmaExtract(run(false), 4).frames;
  const Packets actual = RdmaExtract(run(true), 4).frames;
  CHECK(std::ranges::equal(actual, expected, {}, &Packet::bytes, &Packet::bytes));
}

TEST_CASE("an extract keeps the losses and the damage of its own command") {
  IserDisk disk;
  disk.session.run(read_of(10, 3));
  const Payload payload(type1, 100, 8);
  disk.session.run(GENERATE(false, true) ? disk_write(type1, 100, payload) : disk_read(type1, 100, payload));
  Packets& packets = disk.wire.packets;
  packets[index_of(packets, payload.data(6).first(8))].bytes.back() ^= 1U;
  const RdmaExtract extract(dropped(packets, index_of(packets, payload.data(2).first(8))), 5);
  CHECK(tally(extract.recording) == "5 intervals, 3 unverified");
  CHECK(extract.recording.warned(WarningKind::icrc));
  CHECK(extract.recording.warned(WarningKind::capture_gap));
}

}  // namespace t10pi::test
