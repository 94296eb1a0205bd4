#include "support/fixtures.h"
#include "support/frames/iscsi.h"

namespace t10pi::test {
namespace {

// The first bytes of an interval, by which to find the packet that carries them.
View start_of(const Payload& payload, std::size_t index) { return payload.data(index).first(8); }

}  // namespace

TEST_CASE("a hole inside a PDU costs only the intervals that it touches") {
  const bool digests = GENERATE(false, true);
  const bool writing = GENERATE(false, true);
  CAPTURE(digests, writing);
  Wire wire;
  IscsiSession session(
      wire, {.tcp = {.segment_sizes = fixed_sizes(1000)}, .header_digest = digests, .data_digest = digests});
  discover(session, type1);
  const Payload payload = Payload(type1, 100, 12).flip_bit(6);
  session.run(writing ? disk_write(type1, 100, payload) : disk_read(type1, 100, payload));
  session.tcp().close();
  // The third segment holds about bytes 1950 to 2950 of the data.
  const Recording result = analyse(dropped(wire.packets, index_of(wire.packets, start_of(payload, 4))));
  const std::string direction = writing ? "write" : "read";
  CHECK(outcome(result) == "9 intervals, 3 unverified; guard " + direction + " 106");
  CHECK(unverified(result.last()) == direction + " 3+3 capture_gap");
  CHECK(warnings(result) == "capture_gap");
}

TEST_CASE("a lost FC frame costs only the intervals that it touches") {
  Rig rig(Transport::fcoe);
  rig.discover(type1);
  const Payload payload = rig.blocks(100, 12).flip_bit(8);
  rig.read(100, payload);
  const Recording result =
      analyse(dropped(rig.wire.packets, index_of(rig.wire.packets, start_of(payload, 4))));
  CHECK(outcome(result) == "7 intervals, 5 unverified; guard read 108");
  CHECK(unverified(result.last()) == "read 3+5 capture_gap");
}

TEST_CASE_METHOD(Disk, "after a hole over a data header, the rest of the command is checked") {
  const Payload payload = blocks(100, 64).flip_bit(60);
  read(100, payload);
  read(200, blocks(200, 2).flip_bit(1));
  wire.packets = dropped(wire.packets, index_of(wire.packets, start_of(payload, 0)));
  const Recording recording = result();
  CHECK(findings(recording) == "guard read 160; guard read 201");
  CHECK(recording.totals.intervals >= 50);
  CHECK(recording.totals.intervals + recording.totals.unverified == 66);
}

TEST_CASE_METHOD(Disk, "data whose command was lost is counted and not checked") {
  const Exchange orphan = disk_read(format, 100, blocks(100, 8).flip_bit(1));
  run(orphan);
  read(200, blocks(200, 2).flip_bit(1));
  read(300, blocks(300, 2));
  wire.packets = dropped(wire.packets, index_of(wire.packets, orphan.cdb));
  const Recording recording = result();
  CHECK(outcome(recording) == "4 intervals; guard read 201");
  CHECK(recording.totals.bytes_without_command == 8 * 520);
  CHECK(recording.warned(WarningKind::data_without_command));
}

TEST_CASE_METHOD(Disk, "a command that the capture ends in has no status") {
  Task task = session->start(disk_read(format, 100, blocks(100, 8).flip_bit(1)));
  session->send_in(task, 0, 3 * 520 + 100);
  const Recording recording = result();
  CHECK(findings(recording) == "guard read 101");
  CHECK(recording.totals.intervals == 3);
  CHECK(recording.totals.unverified > 0);
  CHECK(mentions(unverified(recording.last()), "no_status"));
  CHECK(recording.last().status_text() == "no status");
}

TEST_CASE_METHOD(Disk, "a tag whose status was lost may be used again") {
  Task task = session->start(disk_read(format, 100, blocks(100, 2)).tagged(7));
  session->send_in(task, 0, 1040);
  session->respond(task);
  const std::size_t status = wire.packets.size() - 1;
  run(disk_read(format, 200, blocks(200, 2).flip_bit(1)).tagged(7));
  read(300, blocks(300, 2));
  wire.packets = dropped(wire.packets, status);
  CHECK(outcome(result()) == "6 intervals; guard read 201");
}

TEST_CASE_METHOD(Disk, "data is not checked against an earlier command with its tag") {
  // TCP shows the hole itself; FC shows it only where the lengths differ.
  const std::size_t earlier_blocks = transport == Transport::iscsi ? 2 : GENERATE(1U, 3U);
  Task task = session->start(disk_read(format, 100, blocks(100, earlier_blocks)).tagged(7));
  const std::size_t first_lost = wire.packets.size();
  session->finish(task);
  task = session->start(disk_read(format, 200, blocks(200, 2)).tagged(7));
  const std::size_t count = wire.packets.size() - first_lost;
  session->finish(task);
  read(300, blocks(300, 2));
  wire.packets = dropped(wire.packets, first_lost, count);
  CHECK(findings(result()) == "none");
}

TEST_CASE_METHOD(Disk, "a snap length leaves intervals unverified and says so") {
  write(100, blocks(100, 3));
  read(200, blocks(200, 3).flip_bit(2));
  wire.packets = snapped(wire.packets, 500);
  const Recording recording = result();
  CHECK(outcome(recording) == "0 intervals, 6 unverified");
  CHECK(unverified(recording.last()) == "read 0+3 snap_length");
  CHECK(name(recording.last().result) == "unverified");
  CHECK(warnings(recording) == "snap_length");
  CHECK(mentions(advice(events::UnverifiedReason::snap_length), "snap"));
  CHECK(mentions(advice(events::UnverifiedReason::capture_gap), "buffer"));
}

TEST_CASE_METHOD(Disk, "intervals that fit within the snap length are checked") {
  read(100, blocks(100, 2).flip_bit(0).flip_bit(1));
  wire.packets = snapped(wire.packets, 700);
  CHECK(outcome(result()) == "1 intervals, 1 unverified; guard read 100");
}

TEST_CASE_METHOD(Host, "the initiator's direction alone still checks writes") {
  run_known_traffic(*session);
  wire.packets = one_direction(wire.packets, From::initiator);
  const Recording recording = result();
  CHECK(findings(recording) == "guard write 1033");
  CHECK(verdicts(recording) == "none");
  CHECK(recording.totals.commands == known_commands);
  CHECK(tally(recording) == "42 intervals, 42 unverified");
  CHECK(recording.warned(WarningKind::one_direction));
}

TEST_CASE_METHOD(Host, "the target's direction alone has no commands, and says why") {
  run_known_traffic(*session);
  wire.packets = one_direction(wire.packets, From::target);
  const Recording recording = result();
  CHECK(outcome(recording) == "0 intervals");
  CHECK(recording.totals.bytes_without_command >= 42 * 520);
  CHECK(recording.warned(WarningKind::data_without_command));
}

TEST_CASE("a reset in mid-PDU keeps what came before it") {
  Wire wire;
  IscsiSession session(wire);
  discover(session, type1);
  session.run(disk_read(type1, 100, Payload(type1, 100, 12).flip_bit(1)));
  wire.packets.resize(wire.packets.size() - 3);
  session.tcp().reset(From::target);
  const Recording result = analyse(wire.packets);
  CHECK(findings(result) == "guard read 101");
  CHECK(result.totals.intervals == 5);
  CHECK_FALSE(result.last().status.has_value());
}

TEST_CASE("bytes that are no PDU are reported, and the stream is found again") {
  Wire wire;
  IscsiSession session(wire);
  discover(session, type1);
  session.tcp().send(From::target, Buffer(100, 0xEE));
  for (const std::uint64_t lba : {100U, 200U, 300U})
    session.run(disk_read(type1, lba, Payload(type1, lba, 2).flip_bit(1)));
  const Recording result = analyse(wire.packets);
  CHECK(result.warned(WarningKind::lost_framing));
  CHECK(findings(result) == "guard read 101; guard read 201; guard read 301");
}

TEST_CASE("an acknowledgement that is captured before its data is no hole") {
  Wire wire;
  IscsiSession session(wire);
  discover(session, type1);
  session.run(disk_read(type1, 100, Payload(type1, 100, 12)));
  session.tcp().acknowledge(From::initiator);
  std::swap(wire.packets.back().bytes, wire.packets[wire.packets.size() - 2].bytes);
  CHECK(outcome(analyse(wire.packets)) == "12 intervals");
}

TEST_CASE("no loss of up to four packets in a row adds a finding or loses count") {
  const Transport carrier = GENERATE(Transport::iscsi, Transport::fcoe, Transport::fcip);
  Rig rig(carrier, GENERATE(false, true));
  rig.discover(type1);
  for (std::uint64_t lba = 100; lba < 400; lba += 100) {
    rig.write(lba, rig.blocks(lba, 20));
    rig.read(lba, rig.blocks(lba, 20));
  }
  for (std::size_t first = 0; first < rig.wire.packets.size(); ++first) {
    for (std::size_t count = 1; count <= 4; ++count) {
      CAPTURE(name(carrier), first, count);
      const Recording result = analyse(dropped(rig.wire.packets, first, count));
      REQUIRE(findings(result) == "none");
      REQUIRE(verdicts(result) == "none");
      REQUIRE(result.totals.intervals >= 80);
      REQUIRE(result.totals.intervals + result.totals.unverified <= 120);
    }
  }
}

TEST_CASE("without usable acknowledgements, a hole still costs only what it touches") {
  Wire wire;
  IscsiSession session(wire, {.tcp = {.target_sequence = GENERATE(1000U, 0xF0000000U)}});
  discover(session, type1);
  const Payload first(type1, 100, 8);
  session.run(disk_read(type1, 100, first).tagged(7));
  session.run(disk_read(type1, 200, Payload(type1, 200, 8, 2).flip_bit(5)).tagged(7));
  const Packets packets = dropped(wire.packets, index_of(wire.packets, first.data(3).first(64)));
  const std::string expected = outcome(analyse(packets));
  REQUIRE(mentions(expected, "unverified; guard read 205"));
  CHECK(outcome(analyse(with_acknowledgements(packets, GENERATE(0U, 1U)))) == expected);
}

TEST_CASE("a connection that reuses its ports and sequence numbers is told by its bytes") {
  Wire wire;
  IscsiSession first(wire);
  Task unfinished = first.start(disk_read(type1, 100, Payload(type1, 100, 8)));
  first.send_in(unfinished, 0, 1040);
  IscsiSession second(wire);
  second.run(disk_read(type1, 200, Payload(type1, 200, 8, 2).flip_bit(1)));
  second.run(disk_read(type1, 300, Payload(type1, 300, 8, 3)));
  CHECK(outcome(analyse(wire.packets)) == "18 intervals, 6 unverified; guard read 201");
}

}  // namespace t10pi::test
