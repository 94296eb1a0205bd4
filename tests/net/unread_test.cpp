#include "net/taps.h"
#include "support/fixtures.h"
#include "support/frames/headers.h"

namespace t10pi::test {
namespace {

Buffer in_ip(std::uint8_t protocol, View payload) {
  return join({ethernet_header({8, 9}, ether_ipv4), ipv4_header({8, 9}, protocol, payload.size()), payload});
}

Buffer in_udp(std::uint16_t port, View payload) {
  return in_ip(17, join({be(2, 50000), be(2, port), be(2, payload.size() + 8), Buffer(2), payload}));
}

struct Hiding {
  const char* kind;
  const char* words;
  Buffer (*hide)(const Buffer&);
};

}  // namespace

TEST_CASE_METHOD(Host, "every frame under an unknown header is counted and named") {
  static const std::vector<Hiding> table{
      {"ether_type", "88B5h",
       [](const Buffer& frame) {
         return join({slice(frame, 0, 12), be(6, 0x88B500000000), slice(frame, 12)});
       }},
      {"tunnel", "port 37008",
       [](const Buffer& frame) { return in_udp(37008, join({be(5, 0x0100000101), frame})); }},
      {"tunnel", "protocol 97", [](const Buffer& frame) { return in_ip(97, join({be(2, 0x3000), frame})); }},
      {"ether_type", "8200h", [](const Buffer& frame) { return in_ip(47, join({be(4, 0x8200), frame})); }},
      {"ipsec", "IPsec", [](const Buffer& frame) { return in_ip(50, random_bytes(frame.size(), 1)); }},
      {"ipsec", "IPsec", [](const Buffer& frame) { return in_udp(4500, random_bytes(frame.size(), 1)); }},
      {"macsec", "MACsec",
       [](const Buffer& frame) {
         return join({ethernet_header({1, 2}, 0x88E5), random_bytes(frame.size(), 1)});
       }},
  };
  const Hiding& hiding = each_of(table);
  CAPTURE(hiding.words);
  discover(type1);
  read(100, blocks(100, 8));
  for (Packet& packet : wire.packets) packet.bytes = hiding.hide(packet.bytes);
  const Recording recording = result();
  CHECK(recording.totals.unread_frames == wire.packets.size());
  CHECK(recording.totals.unread_by_kind.contains(hiding.kind));
  REQUIRE(recording.warnings.size() == 1);
  CHECK(recording.warnings[0].kind == WarningKind::unreadable_frame);
  CHECK(mentions(recording.warnings[0].message, hiding.words));
}

TEST_CASE("a network's ordinary chatter counts for nothing") {
  const Buffer noise = random_bytes(400, 1);
  const Buffer quoted = join({ipv4_header({1, 2}, ip_tcp, 400), noise});
  std::vector<Buffer> frames{
      join({ethernet_header({1, 2}, 400), be(3, 0x424203), noise}),            // Spanning tree
      join({ethernet_header({1, 2}, 400), be(8, 0xAAAA0300000C2000), noise}),  // CDP
      join({ethernet_header({1, 2}, 0x88B5), slice(noise, 0, 46)}),
      join({Buffer(6, 0xFF), Buffer(6), be(2, 0x88B5), noise}),
      in_ip(1, join({be(8, 0x0303000000000000), quoted})),  // ICMP
      in_ip(89, noise),                                     // OSPF
      in_udp(6343, join({Buffer(80), quoted})),             // sFlow
      in_udp(4500, Buffer{0xFF}),                           // A NAT keep-alive
      in_udp(4500, join({Buffer(4), noise})),               // IKE
  };
  for (const int type : {0x0806, 0x88CC, 0x8809, 0x8808, 0x8914, 0x888E, 0x88F7}) {
    frames.push_back(join({ethernet_header({1, 2}, static_cast<std::uint16_t>(type)), noise}));
  }
  for (const int port : {53, 443, 4789, 6081, 8472})
    frames.push_back(in_udp(static_cast<std::uint16_t>(port), noise));
  Packets packets;
  for (const Buffer& frame : frames) packets.push_back({link::ethernet, 1, frame});
  // A long DNS answer, of which either fragment is lost.
  for (Packet fragment : fragmented({{link::ethernet, 1, in_udp(53, noise)}}, 256)) {
    put_be(fragment.bytes, 18, 2, packets.size());
    packets.push_back(fragment);
  }
  const Recording result = analyse(packets);
  CHECK(result.totals.unread_frames == 0);
  CHECK(warnings(result) == "none");
}

TEST_CASE_METHOD(Disk, "frames that are cut inside their headers are unread") {
  const Recording recording = analyse(snapped(wire.packets, 40));
  CHECK(recording.totals.unread_by_kind.at("cut_headers") == wire.packets.size());
  CHECK(warnings(recording) == "snap_length");
}

}  // namespace t10pi::test
