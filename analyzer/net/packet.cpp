#include "net/packet.h"

#include <algorithm>

#include "net/peeling.h"

namespace t10pi::net {
namespace {

constexpr int most_layers = 32;

Layer peel(Peeling& at, Layer layer) {
  switch (layer) {
    case Layer::ethernet: return peel_typed(at, 14, 12);
    case Layer::llc: return peel_llc(at);
    case Layer::vlan: return peel_vlan(at);
    case Layer::vn_tag: return peel_typed(at, 6, 4);
    case Layer::wide_tag: return peel_typed(at, 8, 6);
    case Layer::arista: return peel_arista(at);
    case Layer::backbone: return at.skip(4, Layer::ethernet);
    case Layer::mpls: return peel_mpls(at);
    case Layer::erf: return peel_erf(at);
    case Layer::ip: return peel_ip(at);
    case Layer::ipv6_option: return peel_ipv6_option(at);
    case Layer::ipv6_fragment: return peel_ipv6_fragment(at);
    case Layer::ah: return peel_ah(at);
    case Layer::tcp: return peel_tcp(at);
    case Layer::udp: return peel_udp(at);
    case Layer::grh: return peel_grh(at);
    case Layer::lrh: return peel_lrh(at);
    case Layer::gre: return peel_gre(at);
    case Layer::erspan2: return peel_erspan2(at);
    case Layer::erspan3: return peel_erspan3(at);
    case Layer::done: break;
  }
  return Layer::done;
}

}  // namespace

void Packet::limit_to(std::size_t length) {
  if (sliced || length > payload.size() + cut) distrust_tail();
  payload = payload.first(std::min(length, payload.size()));
  cut = static_cast<std::uint32_t>(length - payload.size());
}

void Packet::distrust_tail() {
  sliced = false;
  const std::size_t doubtful =
      std::min(payload.size(), longest_trailer - std::min<std::size_t>(longest_trailer, cut));
  payload = payload.first(payload.size() - doubtful);
  cut += static_cast<std::uint32_t>(doubtful);
}

Packet decode(const Frame& frame, std::int64_t moved) {
  Packet packet{
      .tap = frame.interface, .payload = {frame.bytes, {frame.number, frame.time, moved}}, .frame = &frame};
  if (frame.wire_length > frame.bytes.size()) {
    packet.cut = frame.wire_length - static_cast<std::uint32_t>(frame.bytes.size());
  }
  Peeling at{packet, {}};
  Layer layer = peel_link(at, frame.link);
  for (int depth = 0; layer != Layer::done; ++depth) {
    layer = depth < most_layers ? peel(at, layer) : at.found(Content::nested_too_deep);
  }
  return packet;
}

}  // namespace t10pi::net
