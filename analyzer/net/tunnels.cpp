#include <algorithm>

#include "base/lru_map.h"
#include "net/checksum.h"
#include "net/peeling.h"

namespace t10pi::net {
namespace {

constexpr std::size_t longest_tunnel_header = 128;

Layer unknown_udp(Peeling& at, std::uint16_t port) {
  return holds_frame(at.packet) ? at.found(Content::unknown_udp_tunnel, port) : Layer::done;
}

// Other traffic may come to use a tunnel's port, so each of these looks at its header first.
Layer peel_vxlan(Peeling& at, std::uint16_t port) {
  const Bytes rest = at.rest();
  const bool is_vxlan = rest.size() < 8 || ((rest[0] & 0x7FU) == 0x08 && rest[7] == 0);
  return is_vxlan ? at.skip(8, Layer::ethernet) : unknown_udp(at, port);
}

Layer peel_geneve(Peeling& at, std::uint16_t port) {
  const Bytes rest = at.rest();
  if (rest.size() >= 8 && (bits(rest[0], 7, 6) != 0 || bits(rest[1], 5, 0) != 0 || rest[7] != 0)) {
    return unknown_udp(at, port);
  }
  const Bytes header = at.take(8);
  if (header.empty() || at.skip(bits(header[0], 5, 0) * 4U, Layer::udp) == Layer::done) return Layer::done;
  return by_ether_type(at, be16(header, 2));
}

// Keep-alives and IKE share the port with ESP.
bool is_esp(const Packet& packet) {
  return packet.payload.size() >= 4 ? be32(packet.payload.bytes, 0) != 0 : packet.cut > 1;
}

// Both ERSPAN headers begin alike. One collector may get the sessions of several switches.
void note_mirror_session(Packet& packet, Bytes header) {
  const Bytes source = packet.flow.source.address;
  const std::uint64_t session = std::uint64_t{packet.tap} << 16U | (be16(header, 2) & 0x3FFU);
  packet.tap =
      static_cast<std::uint32_t>(mix_hash(mix_hash(mix_hash(0, session), be64(source, 0)), be64(source, 8)));
  packet.sliced |= bit(header[2], 2);
}

bool is_carrier(std::uint8_t protocol) { return protocol == 6 || protocol == 17 || protocol == 47; }

bool begins_carrier(Bytes bytes, std::size_t cut) {
  if (bytes.size() >= 16 && be16(bytes, 0) == 0x8906) {  // FCoE, up to its start-of-frame code.
    return all_zero(bytes.subspan(2, 13)) && (bytes[15] == 0x2E || bytes[15] == 0x36);
  }
  return begins_ip_packet(bytes, cut) && is_carrier(bytes[bits(bytes[0], 7, 4) == 4 ? 9 : 6]);
}

}  // namespace

bool begins_ip_packet(Bytes bytes, std::size_t cut) {
  if (bytes.size() < 20) return false;
  const auto ends_frame = [&](std::size_t length) {
    return length == bytes.size() + cut || length + 4 == bytes.size() + cut;  // Perhaps before an FCS.
  };
  if (bits(bytes[0], 7, 4) == 6) return ends_frame(be16(bytes, 4) + std::size_t{40}) && bytes[7] != 0;
  if (bytes[0] != 0x45 || be16(bytes, 2) < 28) return false;
  return be16(bytes, 10) == 0 ? ends_frame(be16(bytes, 2)) : ones_complement_sum(bytes.first(20)) == 0xFFFF;
}

bool holds_frame(const Packet& packet) {
  const Bytes bytes = packet.payload.bytes;
  for (std::size_t offset = 0; offset < std::min(bytes.size(), longest_tunnel_header); ++offset) {
    if (begins_carrier(bytes.subspan(offset), packet.cut)) return true;
  }
  return false;
}

Layer peel_udp(Peeling& at) {
  const Bytes header = at.take(8);
  if (header.empty()) return Layer::done;
  const std::uint16_t port = be16(header, 2);
  switch (port) {
    case 4789:
    case 8472: return peel_vxlan(at, port);  // On its own port and on Linux's.
    case 6081: return peel_geneve(at, port);
    case 4754: return Layer::gre;
    case 6635: return Layer::mpls;
    case 4791:
      at.packet.flow.source.port = be16(header, 0);
      at.packet.flow.destination.port = port;
      return at.found_with_headers(Content::roce_v2);
    case 2055:  // NetFlow, IPFIX and sFlow report samples of packets.
    case 4739:
    case 6343: return Layer::done;
    default: break;
  }
  if (port != 4500 && be16(header, 0) != 4500) return unknown_udp(at, port);
  return is_esp(at.packet) ? at.found(Content::ipsec) : Layer::done;  // Through NAT.
}

Layer peel_gre(Peeling& at) {
  const Bytes header = at.take(4);
  if (header.empty()) return Layer::done;
  const bool sequenced = bit(header[0], 4);
  const unsigned optional_words =
      unsigned{bit(header[0], 7)} + unsigned{bit(header[0], 5)} + unsigned{sequenced};
  if (at.skip(optional_words * 4, Layer::gre) == Layer::done) return Layer::done;
  const Layer next = by_ether_type(at, be16(header, 2));
  // ERSPAN I shares type II's protocol number, but has no sequence number and no header.
  return next == Layer::erspan2 && !sequenced ? Layer::ethernet : next;
}

Layer peel_erspan2(Peeling& at) {
  const Bytes header = at.take(8);
  if (header.empty()) return Layer::done;
  note_mirror_session(at.packet, header);
  return Layer::ethernet;
}

Layer peel_erspan3(Peeling& at) {
  const Bytes header = at.take(12);
  if (header.empty()) return Layer::done;
  note_mirror_session(at.packet, header);
  const bool carries_ip = bits(header[10], 6, 2) == 2;
  return at.skip(bit(header[11], 0) ? 8 : 0, carries_ip ? Layer::ip : Layer::ethernet);
}

}  // namespace t10pi::net
