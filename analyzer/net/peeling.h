#pragma once

#include "net/packet.h"

// How decode() takes one header at a time off a packet's payload. Each step returns the layer that follows.
namespace t10pi::net {

enum class Layer : std::uint8_t {
  done,
  ethernet,
  llc,
  vlan,
  vn_tag,
  wide_tag,
  arista,
  backbone,
  mpls,
  erf,
  ip,
  ipv6_option,
  ipv6_fragment,
  ah,
  tcp,
  udp,
  grh,
  lrh,
  gre,
  erspan2,
  erspan3,
};

struct Peeling {
  Packet& packet;
  Bytes network;  // From the innermost network header on.

  [[nodiscard]] Bytes rest() const { return packet.payload.bytes; }

  Layer found(Content content, std::uint16_t code = 0) {
    packet.content = content;
    packet.code = code;
    return Layer::done;
  }

  Layer found_with_headers(Content content) {
    packet.network_headers = network.first(static_cast<std::size_t>(rest().data() - network.data()));
    return found(content);
  }

  // Takes a header off the front; empty if it is not all there.
  Bytes take(std::size_t size) {
    if (rest().size() < size) {
      if (packet.cut != 0) packet.content = Content::cut_headers;
      return {};
    }
    const Bytes header = rest().first(size);
    packet.payload = packet.payload.after(size);
    return header;
  }

  Layer skip(std::size_t size, Layer next) { return size == 0 || !take(size).empty() ? next : Layer::done; }
};

// In link_layers.cpp.
Layer peel_link(Peeling& at, LinkType link);
Layer by_ether_type(Peeling& at, std::uint16_t type);
Layer peel_typed(Peeling& at, std::size_t size, std::size_t type_at);
Layer peel_llc(Peeling& at);
Layer peel_vlan(Peeling& at);
Layer peel_arista(Peeling& at);
Layer peel_mpls(Peeling& at);
Layer peel_erf(Peeling& at);

// In ip_layers.cpp.
Layer peel_ip(Peeling& at);
Layer peel_ipv6_option(Peeling& at);
Layer peel_ipv6_fragment(Peeling& at);
Layer peel_ah(Peeling& at);
Layer peel_tcp(Peeling& at);
Layer peel_grh(Peeling& at);
Layer peel_lrh(Peeling& at);

// In tunnels.cpp.
Layer peel_udp(Peeling& at);
Layer peel_gre(Peeling& at);
Layer peel_erspan2(Peeling& at);
Layer peel_erspan3(Peeling& at);
// Whether an IP packet begins here; `cut` more bytes were on the wire.
bool begins_ip_packet(Bytes bytes, std::size_t cut);
// Whether, behind some header, the payload has a frame of a kind that may carry storage traffic.
bool holds_frame(const Packet& packet);

}  // namespace t10pi::net
