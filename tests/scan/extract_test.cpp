#include "scan/extract.h"

#include <sstream>

#include "capture/scratch.h"
#include "support/fixtures.h"
#include "support/frames/iscsi.h"
#include "support/frames/pcap_file.h"

namespace t10pi::test {
namespace {

struct Extract {
  Extract(const Packets& packets, events::CommandNumber number)
      : result(scan::extract({{folder.save("in", pcap_bytes(packets))}}, {}, {.number = number},
                             folder.path("out"))) {
    REQUIRE(result.error.value_or("none") == "none");
    recording.totals = scan::run({{folder.path("out")}}, {}, recording).totals;
    CHECK(recording.totals.commands == result.commands);
    CHECK(recording.totals.packets == result.frames);
  }
  explicit Extract(const Packets& packets) : Extract(packets, analyse(packets).totals.commands) {}

  Scratch folder;
  scan::ExtractResult result;
  Recording recording;
};

std::string findings_text(const events::Command& command) {
  std::ostringstream text;
  for (const events::Finding& finding : command.findings) {
    text << name(finding.field) << ' ' << name(finding.severity) << ' ' << static_cast<int>(finding.cause)
         << ' ' << (command.tape ? finding.index : finding.lba.value) << ' ' << finding.expected << ' '
         << finding.actual << '\n';
  }
  for (const events::CommandFinding& finding : command.command_findings) text << name(finding.kind) << '\n';
  return text.str();
}

}  // namespace

TEST_CASE("every command with a finding in every sample reproduces from its extract") {
  std::size_t tried = 0;
  for (const std::string& sample : sample_names()) {
    const Packets packets = load_sample(sample);
    for (const events::Command& command : analyse(packets).commands) {
      if (findings_text(command).empty()) continue;
      CAPTURE(sample, command.number);
      const Extract extract(packets, command.number);
      CHECK(extract.result.reproduces);
      const events::Command& again = extract.recording.commands.at(extract.result.number - 1);
      CHECK(findings_text(again) == findings_text(command));
      CHECK(again.start.time == command.start.time);
      CHECK(extract.recording.units.at(again.unit.value()).source == events::Source::observed);
      CHECK(warnings(extract.recording) == "none");
      ++tried;
    }
  }
  CHECK(tried > 80);
}

TEST_CASE("tshark finds nothing amiss in an extract") {
  Rig rig;
  rig.discover(type1);
  rig.write(100, rig.blocks(100, 400).flip_bit(3));
  const Extract extract(GENERATE(false, true) ? as_ipv6(rig.wire.packets) : rig.wire.packets);
  if (!extract.folder.has("tshark")) return;
  const auto frames_with = [&](const std::string& filter) {
    return extract.folder.shell("tshark -r out -o tcp.check_checksum:TRUE -o ip.check_checksum:TRUE -Y '" +
                                filter + "' 2>/dev/null");
  };
  CHECK(frames_with(
            "tcp.analysis.flags || tcp.checksum.status != 1 || ip.checksum.status != 1 || _ws.malformed")
            .empty());
  CHECK(mentions(frames_with("iscsi.opcode == 0x01"), "Write(16)"));
}

TEST_CASE("an extract reproduces over every transport, with digests, and from a late start") {
  const Transport transport = GENERATE(Transport::iscsi, Transport::fcoe, Transport::fc2, Transport::fcip);
  const bool late = GENERATE(false, true);
  CAPTURE(name(transport), late);
  Rig rig(transport, GENERATE(false, true));
  rig.discover(type1);
  if (late) rig.wire.packets.clear();
  rig.read(100, rig.blocks(100, 16).flip_bit(3));
  for (std::uint64_t lba = 200; lba < 2000; lba += 100) rig.read(lba, rig.blocks(lba, 16));

  const Extract extract(rig.wire.packets, late ? 1 : 4);
  CHECK(extract.result.reproduces);
  CHECK(findings(extract.recording) == "guard read 103");
  CHECK(warnings(extract.recording) == "none");
  CHECK(extract.result.commands < 10);
}

TEST_CASE("an extract has the login of a session's second connection, and its names") {
  Wire wire;
  IscsiSession session(wire, {.header_digest = true, .data_digest = true, .connections = 2});
  discover(session, type1);
  session.run(disk_read(type1, 7, Payload(type1, 7, 8).flip_bit(1)));
  const Extract extract(wire.packets);
  CHECK(outcome(extract.recording) == "8 intervals; guard read 8");
  REQUIRE(extract.recording.devices.size() == 1);
  CHECK(extract.recording.devices[0].initiator == IscsiOptions().initiator_name);
}

TEST_CASE_METHOD(Disk, "an extract brings the writes of another path, over another link type") {
  run(identification(0x6001));
  Wire other;
  const auto path = open_session(other, Transport::fcoe, 1);
  other.now = wire.now;
  test::discover(*path, type1);
  path->run(identification(0x6001, 0x5002));
  path->run(disk_write(type1, 100, blocks(100, 1, 1)));
  path->run(disk_write(type1, 100, blocks(100, 1, 2)));
  const Packets cooked = with_link_type(other.packets, link::linux_cooked);
  const Packets before = std::exchange(wire.packets, {});
  wire.now = other.now;
  read(100, blocks(100, 1, 1));

  const Scratch folder;
  const scan::Input input{{folder.save("0", pcap_bytes(before)), folder.save("1", pcap_bytes(cooked)),
                           folder.save("2", pcap_bytes(wire.packets))}};
  CHECK(scan::extract(input, {}, {.number = 11}, folder.path("out")).reproduces);
  Recording again;
  scan::run({{folder.path("out")}}, {}, again);
  CHECK(verdicts(again) == "stale_read error");
}

TEST_CASE_METHOD(Disk, "an extract leaves out repeated discovery, but not a change of format") {
  for (int round = 0; round < 300; ++round) discover(round % 2 == 0 ? type1 : Format{3, 4096, 1});
  read(100, blocks(100, 2).flip_bit(1));
  const Extract extract(wire.packets);
  CHECK(extract.result.commands < 12);
  CHECK(units(extract.recording) == "type 3 4096/1 observed");
  CHECK(findings(extract.recording) == "guard read 101");
}

TEST_CASE_METHOD(Disk, "what the capture lost stays lost in an extract") {
  const Payload payload = blocks(100, 40).flip_bit(39);
  read(100, payload);
  const Packets holed = dropped(wire.packets, index_of(wire.packets, payload.data(6).first(16)));
  const Extract extract(holed);
  CHECK(extract.recording.totals.unverified > 0);
  CHECK(outcome(extract.recording) == outcome(analyse(holed)));
}

TEST_CASE_METHOD(Disk, "extracting works from a pipe, and by frame") {
  read(100, blocks(100, 4).flip_bit(1));
  read(200, blocks(200, 4));
  Pipe pipe;
  pipe.write(pcap_bytes(wire.packets));
  pipe.close();
  const Scratch folder;
  CHECK_FALSE(
      scan::extract({{pipe.path()}}, {}, {.frame = result().findings().at(0).frame}, folder.path("out"))
          .error);
  CHECK(outcome(analyse(read_pcap(folder.path("out")))) == "4 intervals; guard read 101");
}

TEST_CASE_METHOD(Disk, "an extract that fails writes nothing") {
  const Scratch folder;
  const scan::Input input{{folder.save("in", pcap_bytes(wire.packets))}};
  const std::atomic<bool> stop = true;
  CHECK(mentions(scan::extract(input, {}, {.number = 1}, folder.path("in")).error.value(), "also an input"));
  CHECK(mentions(scan::extract(input, {}, {.number = 9}, folder.path("out")).error.value(), "no command 9"));
  CHECK(mentions(scan::extract(input, {}, {.number = 1}, folder.path("out"), {&stop}).error.value(),
                 "interrupted"));
  CHECK(folder.names() == std::vector<std::string>{"in"});
  CHECK(folder.load("in") == pcap_bytes(wire.packets));
}

TEST_CASE_METHOD(Disk, "an extract keeps what overwrote the blocks that are not stale") {
  const Payload old = blocks(100, 4);
  write(100, old);
  write(100, blocks(100, 4, 1));
  write(5000, blocks(5000, 4));
  const Payload tail = blocks(102, 2, 2);
  run(GENERATE(0, 1) == 0 ? disk_write(format, 102, tail) : unmap(102, 2));
  read(100, Payload(old).copy_interval(2, tail, 0).copy_interval(3, tail, 1));
  const Extract extract(wire.packets);
  CHECK(extract.result.reproduces);
  CHECK(verdicts(extract.recording) == "stale_read error; stale_read error");
  CHECK(extract.result.commands == result().totals.commands - 1);
}

}  // namespace t10pi::test
