#include "support/fixtures.h"
#include "support/frames/headers.h"
#include "support/frames/iscsi.h"

// Link types, tunnels and frames that cannot be read. samples_test.cpp puts the samples through the same
// forms.
namespace t10pi::test {
namespace {

Packets known_packets(Transport transport = Transport::iscsi) {
  const Rig rig(transport);
  run_known_traffic(*rig.session);
  return rig.wire.packets;
}

std::string complaint(const Packets& packets) {
  const Recording result = analyse(packets);
  CHECK(warnings(result) == "unreadable_frame");
  CHECK(result.totals.commands == 0);
  return result.warnings.at(0).message;
}

}  // namespace

TEST_CASE("IPv4 and IPv6 are read under every link type that carries them") {
  const int link_type = GENERATE(link::bsd_loopback, link::openbsd_loopback, link::raw_ip, link::raw_ipv4,
                                 link::raw_ipv6, link::linux_cooked, link::linux_cooked_v2);
  CAPTURE(link_type);
  if (link_type != link::raw_ipv6)
    CHECK(outcome(analyse(with_link_type(known_packets(), link_type))) == known_outcome);
  if (link_type != link::raw_ipv4) {
    CHECK(outcome(analyse(with_link_type(as_ipv6(known_packets()), link_type))) == known_outcome);
  }
}

TEST_CASE("FCoE in either framing is read with VLAN tags and an Ethernet FCS") {
  const Transport carrier = GENERATE(Transport::fcoe, Transport::fcoe_pre_t11);
  CAPTURE(name(carrier));
  const Packets plain = known_packets(carrier);
  for (const Packets& packets :
       {with_vlan(plain), with_padding_and_fcs(plain), with_padding_and_fcs(with_vlan(plain))}) {
    CHECK(outcome(analyse(packets)) == known_outcome);
    CHECK(warnings(analyse(packets)) == "none");
  }
}

TEST_CASE("frames mirrored twice count once on every transport") {
  const Transport carrier = GENERATE(Transport::iscsi, Transport::fcoe, Transport::fc2, Transport::fcip);
  const std::size_t delay = GENERATE(0U, 1U, 3U);
  CAPTURE(name(carrier), delay);
  const Recording result = analyse(duplicated(known_packets(carrier), delay));
  CHECK(outcome(result) == known_outcome);
  CHECK(result.totals.commands == known_commands);
  CHECK(warnings(result) == "none");
}

TEST_CASE("a tunnel inside a tunnel is opened") {
  const Packets packets =
      tunnelled(with_vlan(tunnelled(with_vlan(known_packets()), Tunnel::vxlan)), Tunnel::erspan2);
  CHECK(outcome(analyse(packets)) == known_outcome);
}

TEST_CASE("IPv4 options are skipped") {
  Packets packets = known_packets();
  for (Packet& packet : packets) {
    packet.bytes = join({slice(packet.bytes, 0, 34), Buffer{1, 1, 1, 0}, slice(packet.bytes, 34)});
    packet.bytes[14] = 0x46;
    put_be(packet.bytes, 16, 2, packet.bytes.size() - 14);
  }
  CHECK(outcome(analyse(packets)) == known_outcome);
}

TEST_CASE("an offloaded segment over 64 KiB is read by its captured length") {
  Wire wire;
  IscsiSession session(wire, {.tcp = {.ipv6 = GENERATE(false, true), .segment_sizes = fixed_sizes(200000)},
                              .pdu_sizes = fixed_sizes(200000)});
  discover(session, type1);
  session.run(disk_read(type1, 0, Payload(type1, 0, 256).flip_bit(255)));
  CHECK(outcome(analyse(wire.packets)) == "256 intervals; guard read 255");
}

TEST_CASE("iSCSI, FCoE and other traffic may share a capture") {
  Wire wire;
  wire.emit(link::ethernet, join({ethernet_header({1, 2}, 0x0806), Buffer(46)}));
  wire.emit(link::ethernet, join({ethernet_header({1, 2}, 0x8914), random_bytes(100, 1)}));
  wire.emit(link::ethernet,
            join({ethernet_header({1, 2}, ether_ipv4), ipv4_header({1, 2}, 17, 40), Buffer(40, 9)}));
  run_known_traffic(*open_session(wire, Transport::iscsi));
  run_known_traffic(*open_session(wire, Transport::fcoe));
  const Recording result = analyse(wire.packets);
  CHECK(result.totals.intervals == 2 * 84);
  CHECK(result.units.size() == 2);
  CHECK(warnings(result) == "none");
}

TEST_CASE("an unknown link type is named") {
  Packets packets = known_packets();
  for (Packet& packet : packets) packet.link = 147;
  CHECK(mentions(complaint(packets), "147"));
}

TEST_CASE("IPsec is named") {
  const bool ipv6 = GENERATE(false, true);
  Packets packets = ipv6 ? as_ipv6(known_packets()) : known_packets();
  for (Packet& packet : packets) packet.bytes[ipv6 ? 20 : 23] = 50;
  CHECK(mentions(complaint(packets), "IPsec"));
}

TEST_CASE("frames that end anywhere in their headers are survived") {
  const Transport carrier = GENERATE(Transport::iscsi, Transport::fcoe, Transport::fcoe_pre_t11,
                                     Transport::fc2_with_delimiters, Transport::fcip);
  const Packets whole = known_packets(carrier);
  for (std::size_t length = 0; length < 160; ++length) {
    CAPTURE(name(carrier), length);
    REQUIRE(findings(analyse(snapped(whole, length))) == "none");
  }
}

}  // namespace t10pi::test
