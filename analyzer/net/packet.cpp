#include "net/packet.h"

#include <algorithm>

namespace t10pi::net {
namespace {

enum class Layer : std::uint8_t {
  done,
  ethernet,
  vlan,
  vn_tag,
  ip,
  ipv6_option,
  ah,
  tcp,
  udp,
  gre,
  erspan2,
  erspan3,
  grh,
  lrh,
};

constexpr int most_layers = 24;

// Peels one header at a time off a packet's payload. Each step returns the layer that follows.
class Peeler {
 public:
  explicit Peeler(Packet& packet) : packet_(packet) {}

  void run(LinkType link) {
    Layer layer = link_layer(link);
    for (int depth = 0; layer != Layer::done && depth < most_layers; ++depth) layer = peel(layer);
  }

 private:
  [[nodiscard]] Bytes rest() const { return packet_.payload.bytes; }

  Layer found(Content content) {
    packet_.content = content;
    return Layer::done;
  }

  // Takes a header off the front; empty if it is not all there.
  Bytes take(std::size_t size) {
    if (rest().size() < size) {
      if (packet_.cut != 0) packet_.content = Content::cut_headers;
      return {};
    }
    const Bytes header = rest().first(size);
    packet_.payload = packet_.payload.after(size);
    return header;
  }

  Layer skip(std::size_t size, Layer next) { return size == 0 || !take(size).empty() ? next : Layer::done; }

  Layer typed_header(std::size_t size, std::size_t type_at) {
    const Bytes header = take(size);
    return header.empty() ? Layer::done : by_ether_type(be16(header, type_at));
  }

  // Drops Ethernet padding and FCS. Segmentation offload leaves the length at 0.
  void limit_to(std::size_t length) {
    if (length == 0) return;
    const std::size_t captured = std::min(length, rest().size());
    packet_.cut = static_cast<std::uint32_t>(std::min<std::size_t>(packet_.cut, length - captured));
    packet_.payload = packet_.payload.first(captured);
  }

  Layer link_layer(LinkType link) {
    switch (link) {
      case LinkType::ethernet: return Layer::ethernet;
      case LinkType::linux_cooked: return typed_header(16, 14);
      case LinkType::linux_cooked_v2: return typed_header(20, 0);
      case LinkType::bsd_loopback:
      case LinkType::openbsd_loopback: return skip(4, Layer::ip);
      case LinkType::raw_ip:
      case LinkType::raw_ipv4:
      case LinkType::raw_ipv6: return Layer::ip;
      case LinkType::erf: return erf();
      case LinkType::infiniband: return Layer::lrh;
      case LinkType::fc2: return found(Content::fc);
      case LinkType::fc2_with_delimiters: return found(Content::fc_with_delimiters);
    }
    return found(Content::unknown_link_type);
  }

  Layer by_ether_type(std::uint16_t type) {
    switch (type) {
      case 0x0800:
      case 0x86DD: return Layer::ip;
      case 0x8100:
      case 0x88A8:
      case 0x9100: return Layer::vlan;
      case 0x8926: return Layer::vn_tag;
      case 0x6558: return Layer::ethernet;
      case 0x88BE: return Layer::erspan2;
      case 0x22EB: return Layer::erspan3;
      case 0x8906: return found(Content::fcoe);
      case 0x8915: return Layer::grh;
      case 0x88E5: return found(Content::encrypted);  // MACsec
      default: return Layer::done;
    }
  }

  Layer by_ip_protocol(std::uint8_t protocol) {
    switch (protocol) {
      case 6: return Layer::tcp;
      case 17: return Layer::udp;
      case 47: return Layer::gre;
      case 4:
      case 41: return Layer::ip;
      case 0:
      case 43:
      case 44:
      case 60: option_protocol_ = protocol; return Layer::ipv6_option;
      case 50: return found(Content::encrypted);
      case 51: return Layer::ah;
      default: return Layer::done;
    }
  }

  Layer peel(Layer layer) {
    switch (layer) {
      case Layer::ethernet: return typed_header(14, 12);
      case Layer::vlan:
        if (rest().size() >= 2) packet_.vlan = be16(rest(), 0) & 0x0FFFU;
        return typed_header(4, 2);
      case Layer::vn_tag: return typed_header(6, 4);
      case Layer::ip: return !rest().empty() && bits(rest()[0], 7, 4) == 6 ? ipv6() : ipv4();
      case Layer::ipv6_option: return ipv6_option();
      case Layer::ah: return authentication_header();
      case Layer::tcp: return tcp();
      case Layer::udp: return udp();
      case Layer::gre: return gre();
      case Layer::erspan2: return skip(8, Layer::ethernet);
      case Layer::erspan3: return erspan3();
      case Layer::grh: return global_route_header();
      case Layer::lrh: return local_route_header();
      case Layer::done: break;
    }
    return Layer::done;
  }

  template <std::size_t Size>
  void set_addresses(Bytes header, std::size_t at) {
    Flow& flow = packet_.flow;
    flow = {};
    std::memcpy(flow.source.address.data(), &header[at], Size);
    std::memcpy(flow.destination.address.data(), &header[at + Size], Size);
    flow.source.ipv6 = flow.destination.ipv6 = Size == 16;
  }

  // Fragments matter where they may be part of a storage connection or a tunnel, not in other UDP traffic.
  Layer fragment(std::uint8_t protocol, bool is_first) {
    const bool tunnel = protocol == 17 && is_first && udp() != Layer::done;
    return found(protocol == 6 || protocol == 47 || protocol == 50 || tunnel ? Content::fragment
                                                                             : Content::other);
  }

  Layer ipv4() {
    network_ = rest();
    if (rest().size() >= 4) limit_to(be16(rest(), 2));
    const Bytes header = take(20);
    if (header.empty() || bits(header[0], 7, 4) != 4 || bits(header[0], 3, 0) < 5) return Layer::done;
    if (skip(bits(header[0], 3, 0) * 4U - 20, Layer::ip) == Layer::done) return Layer::done;
    set_addresses<4>(header, 12);
    const unsigned fragment_field = be16(header, 6) & 0x3FFFU;
    return fragment_field != 0 ? fragment(header[9], fragment_field == 0x2000) : by_ip_protocol(header[9]);
  }

  Layer ipv6() {
    network_ = rest();
    const Bytes header = take(40);
    if (header.empty()) return Layer::done;
    limit_to(be16(header, 4));
    set_addresses<16>(header, 8);
    return by_ip_protocol(header[6]);
  }

  Layer ipv6_option() {
    const Bytes header = take(8);
    if (header.empty()) return Layer::done;
    if (option_protocol_ != 44) return skip(header[1] * 8U, by_ip_protocol(header[0]));
    const unsigned fragment_field = be16(header, 2) & 0xFFF9U;
    return fragment_field != 0 ? fragment(header[0], fragment_field == 1) : by_ip_protocol(header[0]);
  }

  Layer authentication_header() {
    const Bytes header = take(8);
    return header.empty() ? Layer::done : skip(header[1] * 4U, by_ip_protocol(header[0]));
  }

  Layer tcp() {
    const Bytes header = take(20);
    if (header.empty() || bits(header[12], 7, 4) < 5) return Layer::done;
    const std::size_t options = bits(header[12], 7, 4) * 4U - 20;
    const std::size_t captured_options = std::min(options, rest().size());
    if (options - captured_options > packet_.cut) return Layer::done;
    packet_.cut -= static_cast<std::uint32_t>(options - captured_options);
    packet_.payload = packet_.payload.after(captured_options);

    TcpHeader& tcp = packet_.tcp;
    packet_.flow.source.port = be16(header, 0);
    packet_.flow.destination.port = be16(header, 2);
    tcp.sequence = be32(header, 4);
    tcp.acknowledged = be32(header, 8);
    tcp.fin = bit(header[13], 0);
    tcp.syn = bit(header[13], 1);
    tcp.rst = bit(header[13], 2);
    tcp.ack = bit(header[13], 4);
    return found(Content::tcp);
  }

  Layer udp() {
    const Bytes header = take(8);
    if (header.empty()) return Layer::done;
    switch (be16(header, 2)) {
      case 4789:
      case 8472: return skip(8, Layer::ethernet);  // VXLAN, on its own port and on Linux's.
      case 6081: {                                 // Geneve
        const Bytes geneve = take(8);
        return geneve.empty() ? Layer::done
                              : skip(bits(geneve[0], 5, 0) * 4U, by_ether_type(be16(geneve, 2)));
      }
      case 4791:
        packet_.flow.source.port = be16(header, 0);
        packet_.flow.destination.port = be16(header, 2);
        return found_rdma(Content::roce_v2);
      case 4500: return found(Content::encrypted);  // IPsec through NAT.
      default: return Layer::done;
    }
  }

  Layer gre() {
    const Bytes header = take(4);
    if (header.empty()) return Layer::done;
    const bool sequenced = bit(header[0], 4);
    const unsigned optional_words =
        unsigned{bit(header[0], 7)} + unsigned{bit(header[0], 5)} + unsigned{sequenced};
    if (skip(optional_words * 4, Layer::gre) == Layer::done) return Layer::done;
    const Layer next = by_ether_type(be16(header, 2));
    // ERSPAN I shares type II's protocol number, but has no sequence number and no header.
    return next == Layer::erspan2 && !sequenced ? Layer::ethernet : next;
  }

  Layer erspan3() {
    const Bytes header = take(12);
    if (header.empty()) return Layer::done;
    const bool carries_ip = bits(header[10], 6, 2) == 2;
    return skip(bit(header[11], 0) ? 8 : 0, carries_ip ? Layer::ip : Layer::ethernet);
  }

  Layer erf() {
    const Bytes header = take(16);
    if (header.empty()) return Layer::done;
    for (bool extended = bit(header[8], 7); extended;) {
      const Bytes extension = take(8);
      if (extension.empty()) return Layer::done;
      extended = bit(extension[0], 7);
    }
    return bits(header[8], 6, 0) == 21 ? Layer::lrh : found(Content::unknown_link_type);
  }

  Layer found_rdma(Content content) {
    packet_.network_headers = network_.first(static_cast<std::size_t>(rest().data() - network_.data()));
    return found(content);
  }

  Layer global_route_header() {
    network_ = rest();
    const Bytes header = take(40);
    if (header.empty() || header[6] != 0x1B) return Layer::done;
    limit_to(be16(header, 4));
    set_addresses<16>(header, 8);
    return found_rdma(Content::roce_v1);
  }

  Layer local_route_header() {
    network_ = rest();
    if (rest().size() >= 6) limit_to((be16(rest(), 4) & 0x7FFU) * std::size_t{4});
    const Bytes header = take(8);
    if (header.empty() || !bit(header[1], 1)) return Layer::done;
    if (bit(header[1], 0) && take(40).empty()) return Layer::done;
    packet_.flow = {{.port = be16(header, 6), .lid = true}, {.port = be16(header, 2), .lid = true}};
    return found_rdma(Content::infiniband);
  }

  Packet& packet_;
  Bytes network_;  // From the innermost network header on.
  std::uint8_t option_protocol_ = 0;
};

}  // namespace

Packet decode(const Frame& frame) {
  Packet packet{.payload = {frame.bytes, {frame.number, frame.time}}, .frame = &frame};
  if (frame.wire_length > frame.bytes.size()) {
    packet.cut = frame.wire_length - static_cast<std::uint32_t>(frame.bytes.size());
  }
  Peeler(packet).run(frame.link);
  return packet;
}

}  // namespace t10pi::net
