#include "support/fixtures.h"
#include "support/frames/iscsi.h"
#include "support/frames/pcap_file.h"

namespace t10pi::test {
namespace {

IscsiOptions unannounced(bool header_digest = false, bool data_digest = false) {
  return {.tcp = {.initiator_port = 3000, .target_port = 50123, .handshake = false},
          .login = false,
          .header_digest = header_digest,
          .data_digest = data_digest};
}

// The PDUs of a session that has faults, as the bytes of its two streams and as a capture file.
Buffer decoy(bool as_file) {
  Wire wire;
  IscsiSession session(wire, {.tcp = {.segment_sizes = fixed_sizes(9000)}});
  for (std::uint64_t lba = 7000; lba < 7040; ++lba) {
    session.run(disk_write(type1, lba, Payload(type1, lba, 1, lba).flip_bit(0)));
    session.run({.cdb = bare_cdb(0x00)});
  }
  if (as_file) return pcap_bytes(wire.packets);
  Buffer streams;
  for (const From from : {From::initiator, From::target}) {
    for (const Packet& packet : one_direction(wire.packets, from)) append(streams, slice(packet.bytes, 54));
  }
  return streams;
}

Payload stored(Format format, std::uint64_t lba, const Buffer& contents) {
  Payload payload(format, lba, contents.size() / format.block_length);
  for (std::size_t i = 0; i < payload.intervals(); ++i) {
    payload.set_data(i, slice(contents, i * format.block_length, format.block_length));
  }
  return payload;
}

}  // namespace

TEST_CASE("without SYN or login, on any port, the ends and digests are told from the content") {
  const bool header_digest = GENERATE(false, true);
  const bool data_digest = GENERATE(false, true);
  CAPTURE(header_digest, data_digest);
  Wire wire;
  IscsiSession session(wire, unannounced(header_digest, data_digest));
  run_known_traffic(session);
  const Recording result = analyse(wire.packets);
  CHECK(outcome(result) == known_outcome);
  CHECK(result.totals.commands == known_commands);
  CHECK(warnings(result) == "none");
  CHECK(mentions(result.devices.at(0).initiator, "10.0.0.1"));
  CHECK(mentions(result.devices.at(0).target, "10.0.0.2"));
}

TEST_CASE("a digest that was detected is also verified") {
  Wire wire;
  IscsiSession session(wire, unannounced(true, true));
  discover(session, type1);
  session.damage_next_checksum();
  session.run(disk_read(type1, 100, Payload(type1, 100, 2)));
  CHECK(warnings(analyse(wire.packets)) == "data_digest");
}

TEST_CASE("a capture of a single command is checked") {
  Wire wire;
  IscsiSession session(wire, unannounced(GENERATE(false, true), GENERATE(false, true)));
  const Payload payload = Payload(type1, 100, 8).flip_bit(3);
  session.run(GENERATE(false, true) ? disk_read(type1, 100, payload) : disk_write(type1, 100, payload));
  const Recording result = analyse(wire.packets);
  CHECK(tally(result) == "8 intervals");
  CHECK(result.findings().size() == 1);
}

TEST_CASE("from any starting packet, every later command is found") {
  IscsiOptions options = unannounced(GENERATE(false, true), GENERATE(false, true));
  options.tcp.coalesce = true;
  options.pdu_sizes = fixed_sizes(3001);
  Wire wire;
  IscsiSession session(wire, options);
  std::vector<std::size_t> starts;
  for (std::uint64_t lba = 100; lba < 900; lba += 100) {
    starts.push_back(wire.packets.size());
    const Payload payload(type1, lba, 12, lba);
    session.run(lba % 200 == 0 ? disk_read(type1, lba, payload) : disk_write(type1, lba, payload));
    session.tcp().flush();
  }
  for (std::size_t first = 0; first < starts[6]; ++first) {
    CAPTURE(options.header_digest, options.data_digest, first);
    const auto whole = static_cast<std::size_t>(starts.end() - std::ranges::lower_bound(starts, first));
    const Recording result = analyse(dropped(wire.packets, 0, first));
    REQUIRE(result.totals.commands == whole);
    REQUIRE(outcome(result) == std::to_string(12 * whole) + " intervals");
  }
}

TEST_CASE("a PDU is found in the middle of a segment") {
  IscsiOptions options = unannounced();
  options.tcp.coalesce = true;
  Wire wire;
  IscsiSession session(wire, options);
  session.tcp().send(From::initiator, random_bytes(GENERATE(1U, 47U, 1001U, 1440U), 1));
  run_known_traffic(session);
  session.tcp().flush();
  CHECK(outcome(analyse(wire.packets)) == known_outcome);
  CHECK(analyse(wire.packets).totals.commands == known_commands);
}

TEST_CASE("FCIP is found in the middle of its stream") {
  const Rig rig(Transport::fcip);
  rig.read(5000, rig.blocks(5000, 12));
  const std::size_t first = rig.wire.packets.size() - 4;
  run_known_traffic(*rig.session);
  CHECK(outcome(analyse(dropped(rig.wire.packets, 0, first))) == known_outcome);
}

TEST_CASE("user data that holds PDUs or a capture file does not mislead") {
  const bool as_file = GENERATE(true, false);
  const bool digests = GENERATE(false, true);
  const unsigned protect = GENERATE(0U, 1U);
  const Format format{1, 4096, 1};
  const Payload payload = stored(format, 100, decoy(as_file));
  Wire wire;
  IscsiSession session(wire, {.header_digest = digests, .pdu_sizes = fixed_sizes(65536)});
  discover(session, format);
  session.run(disk_write(format, 100, payload, protect));
  session.run(disk_read(format, 100, payload, protect));
  const std::size_t end_of_decoys = wire.packets.size();
  for (std::uint64_t lba = 200; lba < 205; ++lba)
    session.run(disk_read(format, lba, Payload(format, lba, 1, lba)));

  const auto check = [](const Packets& packets) {
    const Recording result = analyse(packets);
    REQUIRE(findings(result) == "none");
    REQUIRE(result.totals.commands <= 10);
    REQUIRE(result.totals.intervals >= 5);
    for (const events::Command& command : result.commands)
      REQUIRE(command.lba.value_or(pi::Lba{}).value < 7000);
  };
  for (std::size_t at = 0; at < end_of_decoys; ++at) {
    CAPTURE(as_file, digests, protect, at);
    check(dropped(wire.packets, at));
    check(dropped(wire.packets, 0, at));
  }
}

TEST_CASE("frames fed after finish() count as a capture that started late") {
  const Rig rig;
  run_known_traffic(*rig.session);
  const std::size_t first_part = rig.wire.packets.size();
  rig.read(100, rig.blocks(100, 8).flip_bit(1));
  Recording recording;
  engine::Engine engine({}, recording);
  for (std::size_t i = 0; i < rig.wire.packets.size(); ++i) {
    if (i == first_part) engine.finish();
    engine.feed(as_frame(rig.wire.packets[i], i + 1));
  }
  engine.finish();
  CHECK(findings(recording) == "guard write 1033; ref_tag read 2017; guard read 101");
}

TEST_CASE("a first data digest that is wrong spoils no later command") {
  Wire wire;
  IscsiSession session(wire, unannounced(GENERATE(false, true), true));
  for (std::uint64_t lba = 100; lba < 600; lba += 100) {
    if (lba == 100) session.damage_next_checksum();
    Payload payload(type1, lba, 3, lba);
    session.run(disk_read(type1, lba, lba == 400 ? payload.flip_bit(1) : payload));
  }
  const Recording result = analyse(wire.packets);
  CHECK(findings(result) == "guard read 401");
  CHECK(result.totals.intervals == 15);
}

TEST_CASE("a direction's first segment may be overtaken") {
  Wire wire;
  IscsiSession session(wire, {.tcp = {.handshake = false}, .login = false});
  session.run(disk_read(type1, 100, Payload(type1, 100, 8).flip_bit(0)));
  std::swap(wire.packets.at(1), wire.packets.at(2));
  CHECK(outcome(analyse(wire.packets)) == "8 intervals; guard read 100");
}

}  // namespace t10pi::test
