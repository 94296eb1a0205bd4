#include <map>

#include "support/fixtures.h"
#include "support/frames/iscsi.h"

// What the front ends rely on: the order of events, and where in the capture each thing lies.
namespace t10pi::test {
namespace {

struct Details : Recording {
  explicit Details(const Packets& capture) : packets(&capture) {
    totals = analyse(capture, {.details = true, .wire = true}, *this);
  }

  [[nodiscard]] Buffer bytes_at(Place place) const {
    return slice(packets->at(place.frame - 1).bytes, place.offset, place.length);
  }

  void on_command_start(const events::Command& command) override {
    CHECK(command.number == ++started);
    CHECK(command.device < devices.size());
  }
  void on_command_end(const events::Command& command) override {
    CHECK(command.number <= started);
    CHECK(command.unit.value_or(0) < std::max<std::size_t>(units.size(), 1));
    Recording::on_command_end(command);
  }
  void on_data(const events::Command& command, events::Direction /*direction*/, std::uint64_t offset,
               const Chunk& chunk) override {
    Buffer& buffer = data[command.number];
    buffer.resize(std::max(buffer.size(), offset + chunk.size()));
    put(buffer, offset, bytes_at(chunk.place()));
  }
  void on_interval(const events::Command& /*command*/, const events::Interval& interval) override {
    Buffer& trailer = trailers[interval.buffer_offset + interval.data_length];
    for (const Place place : interval.places) append(trailer, bytes_at(place));
    interval_findings += interval.findings.size();
  }
  void on_fact(const events::Command& /*command*/, const scsi::Fact& fact, Place place) override {
    facts[fact.kind] = {fact.value, bytes_at(place)};
  }
  void on_wire(events::CommandNumber command, const transport::WirePiece& piece) override {
    append(raw[command], piece.flow != nullptr ? piece.bytes : View(packets->at(piece.seen.frame - 1).bytes));
  }

  const Packets* packets;
  events::CommandNumber started = 0;
  std::size_t interval_findings = 0;
  std::map<events::CommandNumber, Buffer> data;
  std::map<events::CommandNumber, Buffer> raw;
  std::map<std::uint64_t, Buffer> trailers;  // Tuples and CRCs as their places give them, by buffer offset.
  std::map<scsi::FactKind, std::pair<std::uint32_t, Buffer>> facts;
};

}  // namespace

TEST_CASE("data and tuples are where the events say, however they were cut and reordered") {
  const bool discovered = GENERATE(true, false);
  const std::size_t pdu_size = GENERATE(515U, 8192U);
  CAPTURE(discovered, pdu_size);
  Wire wire;
  IscsiSession session(wire, {.tcp = {.segment_sizes = random_sizes(1, 9, 1)},
                              .data_digest = true,
                              .pdu_sizes = fixed_sizes(pdu_size)});
  if (discovered) discover(session, type1);
  const Payload payload = Payload(type1, 100, 6).flip_bit(2);
  session.run(disk_read(type1, 100, payload));
  const Packets packets = reordered(wire.packets, 1);
  Details details(packets);
  CHECK(details.data[details.last().number] == payload.bytes());
  CHECK(details.interval_findings == 1);
  CHECK(details.trailers.size() == 6);
  for (const auto& [offset, tuple] : details.trailers) CHECK(tuple == slice(payload.bytes(), offset, 8));
}

TEST_CASE_METHOD(Host, "a tape block's CRC is where the event says") {
  load_tape(Lbp::crc32c);
  const Buffer block = tape_block(Lbp::crc32c, 2050);
  run(tape_read(block, 4096, 0x02));
  CHECK(Details(wire.packets).trailers.at(2046) == slice(block, 2046));
}

TEST_CASE_METHOD(Host, "facts point at their bytes") {
  discover({2, 4096, 8});
  const Details details(wire.packets);
  CHECK(details.facts.at(scsi::FactKind::block_length).first == 4096);
  CHECK(details.facts.at(scsi::FactKind::block_length).second == be(4, 4096));
  CHECK(details.facts.at(scsi::FactKind::p_i_exponent).first == 3);
  CHECK(details.facts.at(scsi::FactKind::p_i_exponent).second == Buffer{0x30});
}

TEST_CASE_METHOD(Disk, "the raw traffic of a command is all of its frames or PDUs") {
  const std::size_t first = wire.packets.size();
  write(100, blocks(100, 20));
  Buffer sent;
  for (const Packet& packet : dropped(wire.packets, 0, first))
    append(sent, slice(packet.bytes, transport == Transport::iscsi ? 54 : 0));
  const Details details(wire.packets);
  CHECK((details.raw.at(4) == sent));
  CHECK(details.raw.contains(0));
}

TEST_CASE_METHOD(Host, "asking for details changes no result") {
  run_known_traffic(*session);
  CHECK(outcome(Details(wire.packets)) == known_outcome);
}

TEST_CASE_METHOD(Disk, "a command's result is the worst thing about it") {
  read(100, blocks(100, 2), 0);
  read(100, blocks(100, 2));
  read(100, blocks(100, 2).flip_bit(0), 3);
  run(disk_read(type2, 100, blocks(100, 2)).refused(invalid_opcode));
  read(100, blocks(100, 2).flip_bit(0));
  const Recording recording = result();
  std::string results;
  for (const events::Command& command : std::span(recording.commands).subspan(3))
    results += std::string(name(command.result)) + " ";
  CHECK(results == "no_pi good note warning error ");
  CHECK(recording.totals.notes == 1);
  CHECK(recording.totals.warnings == 1);
  CHECK(recording.totals.errors == 1);
}

TEST_CASE_METHOD(Disk, "a command is reported when it ends, not when the capture does") {
  read(100, blocks(100, 2).flip_bit(0));
  Recording recording;
  engine::Engine engine({}, recording);
  FrameNumber number = 0;
  for (const Packet& packet : wire.packets) engine.feed(as_frame(packet, ++number));
  CHECK(findings(recording) == "guard read 100");
}

}  // namespace t10pi::test
