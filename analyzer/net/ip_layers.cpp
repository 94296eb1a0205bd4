#include <algorithm>

#include "net/peeling.h"

namespace t10pi::net {
namespace {

Layer by_ip_protocol(Peeling& at, std::uint8_t protocol) {
  switch (protocol) {
    case 6: return Layer::tcp;
    case 17: return Layer::udp;
    case 47: return Layer::gre;
    case 4:
    case 41: return Layer::ip;
    case 137: return Layer::mpls;
    case 0:
    case 43:
    case 60: return Layer::ipv6_option;
    case 44: return Layer::ipv6_fragment;
    case 50: return at.found(Content::ipsec);
    case 51: return Layer::ah;
    case 1:  // ICMP and PIM quote packets, and carry none.
    case 58:
    case 103: return Layer::done;
    default: return holds_frame(at.packet) ? at.found(Content::unknown_ip_tunnel, protocol) : Layer::done;
  }
}

template <std::size_t Size>
void set_addresses(Flow& flow, Bytes header, std::size_t offset) {
  flow = {};
  std::memcpy(flow.source.address.data(), &header[offset], Size);
  std::memcpy(flow.destination.address.data(), &header[offset + Size], Size);
  flow.source.ipv6 = flow.destination.ipv6 = Size == 16;
}

// Segmentation offload leaves the length at 0.
void limit_to_ip_length(Packet& packet, std::size_t length) {
  if (length != 0) {
    packet.limit_to(length);
  } else if (packet.sliced) {
    packet.distrust_tail();
  }
}

Layer found_fragment(Peeling& at, FragmentHeader header) {
  at.packet.fragment = header;
  return at.found_with_headers(Content::fragment);
}

Layer peel_ipv4(Peeling& at) {
  if (!at.rest().empty() && bits(at.rest()[0], 7, 4) != 4) return Layer::done;
  if (at.rest().size() >= 4) limit_to_ip_length(at.packet, be16(at.rest(), 2));
  const Bytes header = at.take(20);
  if (header.empty() || bits(header[0], 3, 0) < 5) return Layer::done;
  if (at.skip(bits(header[0], 3, 0) * 4U - 20, Layer::ip) == Layer::done) return Layer::done;
  set_addresses<4>(at.packet.flow, header, 12);
  if ((be16(header, 6) & 0x3FFFU) == 0) return by_ip_protocol(at, header[9]);
  return found_fragment(at, {be16(header, 4), static_cast<std::uint16_t>(be16(header, 6) << 3U), header[9],
                             !bit(header[6], 5)});
}

Layer peel_ipv6(Peeling& at) {
  const Bytes header = at.take(40);
  if (header.empty()) return Layer::done;
  limit_to_ip_length(at.packet, be16(header, 4));
  set_addresses<16>(at.packet.flow, header, 8);
  return by_ip_protocol(at, header[6]);
}

Layer peel_extension(Peeling& at, std::size_t length_unit) {
  const Bytes header = at.take(8);
  if (header.empty() || at.skip(header[1] * length_unit, Layer::ip) == Layer::done) return Layer::done;
  return by_ip_protocol(at, header[0]);
}

}  // namespace

Layer peel_ip(Peeling& at) {
  at.network = at.rest();
  return !at.rest().empty() && bits(at.rest()[0], 7, 4) == 6 ? peel_ipv6(at) : peel_ipv4(at);
}

Layer peel_ipv6_option(Peeling& at) { return peel_extension(at, 8); }

Layer peel_ah(Peeling& at) { return peel_extension(at, 4); }

Layer peel_ipv6_fragment(Peeling& at) {
  const Bytes header = at.take(8);
  if (header.empty() || !at.packet.flow.source.ipv6) return Layer::done;
  if ((be16(header, 2) & 0xFFF9U) == 0) return by_ip_protocol(at, header[0]);
  return found_fragment(at, {be32(header, 4), static_cast<std::uint16_t>(be16(header, 2) & 0xFFF8U),
                             header[0], !bit(header[3], 0)});
}

Layer peel_tcp(Peeling& at) {
  Packet& packet = at.packet;
  const Bytes segment = at.rest();
  const Bytes header = at.take(20);
  if (header.empty() || bits(header[12], 7, 4) < 5) return Layer::done;
  const std::size_t options = bits(header[12], 7, 4) * 4U - 20;
  const std::size_t captured_options = std::min(options, at.rest().size());
  if (options - captured_options > packet.cut) return Layer::done;
  packet.cut -= static_cast<std::uint32_t>(options - captured_options);
  packet.payload = packet.payload.after(captured_options);

  packet.flow.source.port = be16(header, 0);
  packet.flow.destination.port = be16(header, 2);
  packet.tcp = {.bytes = segment.first(header.size() + captured_options),
                .sequence = be32(header, 4),
                .acknowledged = be32(header, 8),
                .syn = bit(header[13], 1),
                .ack = bit(header[13], 4),
                .fin = bit(header[13], 0),
                .rst = bit(header[13], 2)};
  return at.found(Content::tcp);
}

// InfiniBand's global route header, which is shaped like IPv6's.
Layer peel_grh(Peeling& at) {
  at.network = at.rest();
  const Bytes header = at.take(40);
  if (header.empty() || header[6] != 0x1B) return Layer::done;
  at.packet.limit_to(be16(header, 4));
  set_addresses<16>(at.packet.flow, header, 8);
  return at.found_with_headers(Content::roce_v1);
}

// Its local route header.
Layer peel_lrh(Peeling& at) {
  at.network = at.rest();
  if (at.rest().size() >= 6) at.packet.limit_to((be16(at.rest(), 4) & 0x7FFU) * std::size_t{4});
  const Bytes header = at.take(8);
  if (header.empty() || !bit(header[1], 1)) return Layer::done;
  if (bit(header[1], 0) && at.take(40).empty()) return Layer::done;
  at.packet.flow = {{.port = be16(header, 6), .lid = true}, {.port = be16(header, 2), .lid = true}};
  return at.found_with_headers(Content::infiniband);
}

}  // namespace t10pi::net
