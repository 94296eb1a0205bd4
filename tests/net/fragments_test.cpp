#include "net/taps.h"
#include "support/fixtures.h"
#include "support/frames/headers.h"

namespace t10pi::test {
namespace {

struct Mirrored : Host {
  Mirrored() {
    run_known_traffic(*session);
    whole = tunnelled(wire.packets, GENERATE(Tunnel::erspan2, Tunnel::vxlan));
  }
  Packets whole;
};

}  // namespace

TEST_CASE_METHOD(Mirrored,
                 "a mirror tunnel's fragments are reassembled in any order and any number of copies") {
  for (const Packets& packets :
       {fragmented(whole, 1480), fragmented(whole, 16, true), duplicated(fragmented(whole, 512), 3),
        fragmented(tunnelled(fragmented(whole, 1000), Tunnel::gre_ip), 400)}) {
    const Recording result = analyse(packets);
    CHECK(outcome(result) == known_outcome);
    CHECK(warnings(result) == "none");
  }
}

TEST_CASE("fragments of IPv6 are reassembled") {
  const Rig rig;
  run_known_traffic(*rig.session);
  CHECK(outcome(analyse(fragmented(as_ipv6(rig.wire.packets), 600))) == known_outcome);
}

TEST_CASE_METHOD(Disk, "a finding names the fragment that holds its tuple") {
  const Payload payload = blocks(100, 2).flip_bit(0);
  read(100, payload);
  const Packets packets = fragmented(tunnelled(wire.packets, Tunnel::erspan2), 256);
  const Recording result = analyse(packets);
  REQUIRE(findings(result) == "guard read 100");
  const Buffer tuple = slice(payload.bytes(), 512, 8);
  CHECK(result.findings()[0].frame == index_of(packets, tuple) + 1);
}

TEST_CASE_METHOD(Disk, "what is left of a datagram is counted as unread") {
  const Payload payload = blocks(100, 12);
  read(100, payload);
  const Packets packets = fragmented(tunnelled(wire.packets, GENERATE(Tunnel::erspan2, Tunnel::vxlan)), 1200);
  const std::size_t first_fragment =
      index_of(packets, payload.data(transport == Transport::iscsi ? 3 : 4).first(64));
  const Recording result = analyse(dropped(packets, first_fragment + 1));
  CHECK(result.totals.unread_by_kind.at("ip_fragment") == 1);
  CHECK(result.totals.unverified > 0);
  CHECK(result.totals.intervals + result.totals.unverified == 12);
  CHECK(findings(result) == "none");
}

TEST_CASE_METHOD(Disk, "datagrams that all have one number are told apart") {
  for (std::uint64_t lba = 100; lba < 140; lba += 8) read(lba, blocks(lba, 8));
  Packets packets = fragmented(tunnelled(wire.packets, Tunnel::erspan2), 800);
  for (Packet& packet : packets) put_be(packet.bytes, 18, 2, 0);
  CHECK(outcome(analyse(packets)) == "40 intervals");
}

TEST_CASE_METHOD(Disk, "lost and snapped fragments add no finding") {
  for (std::uint64_t lba = 100; lba < 140; lba += 8) read(lba, blocks(lba, lba % 7 + 1));
  const Packets packets = fragmented(tunnelled(wire.packets, Tunnel::erspan3), 600);
  for (std::uint64_t seed = 1; seed < 20; ++seed) {
    CAPTURE(seed);
    CHECK(findings(analyse(dropped_at_random(packets, 8, seed))) == "none");
    CHECK(findings(analyse(snapped(packets, 33 * seed))) == "none");
  }
}

}  // namespace t10pi::test
