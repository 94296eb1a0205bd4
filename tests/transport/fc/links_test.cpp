#include "net/taps.h"
#include "support/fixtures.h"
#include "support/frames/fcp.h"
#include "transport/listening.h"

// Which frames belong to one pair of ports, and which cannot be read.
namespace t10pi::test {
namespace {

// One of twin fabrics, whose frames have the same IDs and times as the other's.
Packets twin(std::uint32_t number, Transport carrier = Transport::fcoe) {
  Wire wire;
  FcpSession session(
      wire, {.carrier = carrier, .tcp = {.initiator_host = 1 + 2 * number, .target_host = 2 + 2 * number}});
  discover(session, type1);
  const std::uint64_t lba = 100 + 100 * std::uint64_t{number};
  session.run(disk_write(type1, lba, Payload(type1, lba, 8, number)));
  session.run(disk_read(type1, lba, Payload(type1, lba, 8, number)));
  return wire.packets;
}

void check_twins(const Tapped& first, const Tapped& second) {
  const Recording result = analyse(merged(first, second));
  CHECK(outcome(result) == "32 intervals");
  CHECK(result.totals.commands == 10);
  CHECK(warnings(result) == "none");
}

}  // namespace

TEST_CASE("the same IDs on two interfaces, taps, mirror sessions or FCIP tunnels are different ports") {
  check_twins(on_interface(twin(0), 0), on_interface(twin(1), 1));
  check_twins(by_direction(twin(0), 0), by_direction(twin(1), 2));
  check_twins(on_interface(twin(0, Transport::fcip), 0), on_interface(twin(1, Transport::fcip), 0));
  Packets other_session = tunnelled(twin(1), Tunnel::erspan2);
  for (Packet& packet : other_session) packet.bytes[14 + 20 + 8 + 3] = 2;
  check_twins(on_interface(tunnelled(twin(0), Tunnel::erspan2), 0), on_interface(other_session, 0));
}

TEST_CASE("a link's two directions on two interfaces join, from any starting point") {
  const Tapped frames = by_direction(twin(0));
  CHECK(analyse(frames).devices.at(0).target == "20:00:00:00:00:02:02:00");
  for (std::size_t first = 0; first < 10; ++first) {
    CAPTURE(first);
    const Recording result =
        analyse(Tapped(frames.begin() + static_cast<std::ptrdiff_t>(first), frames.end()));
    CHECK(outcome(result) == "16 intervals");
    CHECK_FALSE(result.warned(WarningKind::one_direction));
  }
}

TEST_CASE("the largest frames with a fabric tag pass through FCIP") {
  Wire wire;
  FcpSession session(wire, {.carrier = Transport::fcip, .frame_sizes = fixed_sizes(2112), .fabric = 10});
  run_known_traffic(session);
  CHECK(outcome(analyse(wire.packets)) == known_outcome);
}

TEST_CASE("a frame that is damaged under a tap's trailer is still known as damaged") {
  Rig rig(Transport::fcoe);
  rig.discover(type1);
  rig.session->damage_next_checksum();
  rig.read(100, rig.blocks(100, 2));
  const Recording result = analyse(with_trailer(rig.wire.packets, 13));
  CHECK(outcome(result) == "2 intervals");
  REQUIRE(warnings(result) == "fc_crc");
  CHECK(mentions(result.warnings[0].message, "port 02.02.00"));
}

TEST_CASE("encrypted FCP, NVMe over FC and compressed FCIP are counted as unread") {
  Wire wire;
  FcpSession encrypted(wire, {.login = false, .optional_headers = 0x40});
  discover(encrypted, type1);
  const std::size_t encrypted_frames = wire.packets.size();
  FcpSession nvme(wire, {.initiator_id = 0x030300});
  nvme.send_frame({From::initiator, 0x06, 0x08, 0x290000, 5}, join({be(4, 0xFD280018), Buffer(92)}));
  nvme.send_frame({From::target, 0x01, 0x08, 0x08, 5}, random_bytes(1040, 1));
  FcpSession tunnel(wire, {.carrier = Transport::fcip});
  tunnel.tcp().send(From::initiator, random_bytes(1000, 2));

  const Recording result = analyse(wire.packets);
  CHECK(result.totals.unread_by_kind.at("fc_encryption") == encrypted_frames);
  CHECK(result.totals.unread_by_kind.at("fc_nvme") == 2);
  CHECK(result.totals.unread_by_kind.at("fcip_payload") == 1);
  CHECK(result.totals.commands == 0);
  CHECK(warnings(result) == "unreadable_frame");
}

TEST_CASE("a LOGO from either port ends the login") {
  Wire wire;
  FcpSession session(wire);
  discover(session, type1);
  CHECK(Listening(wire.packets).logouts.empty());
  session.send_frame({From::initiator, 0x22, 0x01, 0x290000, 0x77}, join({be(4, 0x05000000), Buffer(12)}));
  if (GENERATE(false, true)) {  // The target's own exchange has the two IDs the other way round.
    Buffer& frame = wire.packets.back().bytes;
    std::swap_ranges(frame.begin() + 29, frame.begin() + 32, frame.begin() + 33);
    put_be(frame, frame.size() - 8, 4, 0);
  }
  const Listening heard(wire.packets);
  CHECK(heard.logouts == std::vector{heard.nexuses.at(0).id});
}

TEST_CASE("without offsets, SEQ_CNT may begin anywhere, and a lost first frame shifts nothing") {
  Wire wire;
  FcpSession session(wire, {.relative_offsets = false, .frame_sizes = fixed_sizes(1024)});
  discover(session, type1);
  const std::size_t first_data = wire.packets.size() + 1;
  const std::size_t blocks = GENERATE(4U, 40U);
  session.run(disk_read(type1, 100, Payload(type1, 100, blocks).flip_bit(3)));
  for (std::size_t i = first_data; i < wire.packets.size(); ++i) {
    Buffer& frame = wire.packets[i].bytes;
    put_be(frame, 28 + 14, 2, get_be(frame, 28 + 14, 2) + 0x1234);
    put_be(frame, frame.size() - 8, 4, 0);
  }
  CHECK(outcome(analyse(wire.packets)) == std::to_string(blocks) + " intervals; guard read 103");
  CHECK(findings(analyse(dropped(wire.packets, first_data))) == "none");
}

}  // namespace t10pi::test
