#include <algorithm>
#include <array>

#include "net/peeling.h"

namespace t10pi::net {
namespace {

constexpr std::uint16_t first_ether_type = 0x0600;  // Below it, the field is a length.
constexpr std::size_t sizeable_payload = 128;

// The upkeep of a network, and protocols of their own.
constexpr auto harmless_ether_types = std::to_array<std::uint16_t>({
    0x0806, 0x8035,                          // ARP, RARP
    0x0842,                                  // Wake-on-LAN
    0x22EA, 0x22F0, 0x88F5, 0x88F6, 0x88F7,  // Stream reservation, AVTP, MVRP, MMRP, PTP
    0x22F4,                                  // IS-IS
    0x6001, 0x6002, 0x6003, 0x6004,          // DEC
    0x809B, 0x80F3, 0x8137,                  // AppleTalk, IPX
    0x8808, 0x8809, 0x8902, 0x9000,          // Pause, link aggregation, fault management, loopback test
    0x8863, 0x888E, 0x88C7,                  // PPPoE discovery, 802.1X
    0x886D, 0x886F, 0x8899, 0x8922, 0xCAFE,  // Vendors' heartbeats
    0x8892, 0x88A4, 0x88B8, 0x88BA,          // PROFINET, EtherCAT, IEC 61850
    0x88CC, 0x88D9, 0x893A, 0x8940,          // LLDP and other discovery
    0x88E1, 0x8912,                          // HomePlug
    0x8914,                                  // FIP
});

// Storage traffic goes to one station.
bool goes_to_group(const Frame& frame) { return frame.link == LinkType::ethernet && bit(frame.bytes[0], 0); }

Layer unknown_ether_type(Peeling& at, std::uint16_t type) {
  const Packet& packet = at.packet;
  if (std::ranges::count(harmless_ether_types, type) != 0) return Layer::done;
  const bool is_sizeable = packet.payload.size() + packet.cut >= sizeable_payload;
  const bool may_hide = (is_sizeable && !goes_to_group(*packet.frame)) || holds_frame(packet);
  return may_hide ? at.found(Content::unknown_ether_type, type) : Layer::done;
}

// Whether the two bytes are an EtherType that an Ethernet frame inside MPLS would have.
bool has_usual_type_at(Bytes bytes, std::size_t offset) {
  constexpr auto usual =
      std::to_array<std::uint16_t>({0x0800, 0x0806, 0x8100, 0x86DD, 0x88A8, 0x8906, 0x8914, 0x8915});
  return bytes.size() >= offset + 2 && std::ranges::count(usual, be16(bytes, offset)) != 0;
}

}  // namespace

Layer peel_link(Peeling& at, LinkType link) {
  switch (link) {
    case LinkType::ethernet: return Layer::ethernet;
    case LinkType::linux_cooked: return peel_typed(at, 16, 14);
    case LinkType::linux_cooked_v2: return peel_typed(at, 20, 0);
    case LinkType::ip_over_infiniband: return peel_typed(at, 44, 40);
    case LinkType::bsd_loopback:
    case LinkType::openbsd_loopback: return at.skip(4, Layer::ip);
    case LinkType::raw_ip:
    case LinkType::raw_ipv4:
    case LinkType::raw_ipv6: return Layer::ip;
    case LinkType::erf: return Layer::erf;
    case LinkType::infiniband: return Layer::lrh;
    case LinkType::fc2: return at.found(Content::fc);
    case LinkType::fc2_with_delimiters: return at.found(Content::fc_with_delimiters);
  }
  return at.found(Content::unknown_link_type, static_cast<std::uint16_t>(link));
}

Layer by_ether_type(Peeling& at, std::uint16_t type) {
  switch (type) {
    case 0x0800:
    case 0x86DD: return Layer::ip;
    case 0x8100:
    case 0x88A8:
    case 0x9100:
    case 0x9200: return Layer::vlan;
    case 0x8926: return Layer::vn_tag;
    case 0x893F:                          // 802.1BR
    case 0x8909: return Layer::wide_tag;  // Cisco's metadata
    case 0xD28B: return Layer::arista;
    case 0x88E7: return Layer::backbone;  // 802.1ah
    case 0x8847:
    case 0x8848: return Layer::mpls;
    case 0x6558: return Layer::ethernet;
    case 0x88BE: return Layer::erspan2;
    case 0x22EB: return Layer::erspan3;
    case 0x8915: return Layer::grh;
    case 0x8906: return at.found(Content::fcoe);
    case 0xFCFC: return at.found(Content::fc_with_mds_header);
    case 0x88E5: return at.found(Content::macsec);
    default: return type != 0 && type < first_ether_type ? Layer::llc : unknown_ether_type(at, type);
  }
}

Layer peel_typed(Peeling& at, std::size_t size, std::size_t type_at) {
  const Bytes header = at.take(size);
  return header.empty() ? Layer::done : by_ether_type(at, be16(header, type_at));
}

// Only SNAP with no vendor's code carries an EtherType; the rest is spanning tree, CDP and the like.
Layer peel_llc(Peeling& at) {
  const bool is_snap = at.rest().size() >= 8 && big_endian(at.rest(), 0, 6) == 0xAAAA'0300'0000;
  return is_snap ? peel_typed(at, 8, 6) : Layer::done;
}

Layer peel_vlan(Peeling& at) {
  if (at.rest().size() >= 2) at.packet.vlan = be16(at.rest(), 0) & 0x0FFFU;
  return peel_typed(at, 4, 2);
}

// A subtype, a version that gives the time stamp's size, the time stamp, and the true EtherType.
Layer peel_arista(Peeling& at) {
  const Bytes header = at.take(4);
  if (header.empty()) return Layer::done;
  const std::uint8_t format = bits(header[3], 7, 4);
  if (be16(header, 0) != 1 || (format != 1 && format != 2)) return unknown_ether_type(at, 0xD28B);
  return format == 1 ? peel_typed(at, 10, 8) : peel_typed(at, 8, 6);
}

// Nothing says what follows the last label: IP, or Ethernet with or without a control word.
Layer peel_mpls(Peeling& at) {
  const Bytes label = at.take(4);
  if (label.empty()) return Layer::done;
  if (!bit(label[2], 0)) return Layer::mpls;
  const Bytes rest = at.rest();
  if (begins_ip_packet(rest, at.packet.cut)) return Layer::ip;
  if (has_usual_type_at(rest, 16) && bits(rest[0], 7, 4) == 0) return at.skip(4, Layer::ethernet);
  if (has_usual_type_at(rest, 12)) return Layer::ethernet;
  const bool may_be_ip = !rest.empty() && (rest[0] == 0x45 || bits(rest[0], 7, 4) == 6);
  return may_be_ip ? Layer::ip : unknown_ether_type(at, 0x8847);
}

Layer peel_erf(Peeling& at) {
  const Bytes header = at.take(16);
  if (header.empty()) return Layer::done;
  for (bool extended = bit(header[8], 7); extended;) {
    const Bytes extension = at.take(8);
    if (extension.empty()) return Layer::done;
    extended = bit(extension[0], 7);
  }
  Layer next = Layer::done;
  switch (bits(header[8], 6, 0)) {
    case 2:  // Four kinds of Ethernet record, with two bytes of padding.
    case 11:
    case 16:
    case 20: next = at.skip(2, Layer::ethernet); break;
    case 21: next = Layer::lrh; break;
    case 22:
    case 23: next = Layer::ip; break;
    case 27:  // Metadata and padding.
    case 48: return Layer::done;
    default: return at.found(Content::unknown_link_type, static_cast<std::uint16_t>(LinkType::erf));
  }
  at.packet.tap = at.packet.tap << 2U | bits(header[9], 1, 0);  // The card's port.
  // A card that slices appends nothing.
  const std::size_t wire_length = be16(header, 14);
  at.packet.cut = static_cast<std::uint32_t>(wire_length - std::min(wire_length, at.rest().size()));
  at.packet.limit_to(wire_length);
  return next;
}

}  // namespace t10pi::net
