#include "support/frames/dissect.h"

#include "support/frames/headers.h"

namespace t10pi::test {

Dissection::Dissection(const Packet& packet) {
  const View bytes = packet.bytes;
  const bool cooked = packet.link == link::linux_cooked_v2;
  network = cooked ? 20 : 14;
  ether_type = static_cast<std::uint16_t>(get_be(bytes, cooked ? 0 : 12, 2));
  for (; ether_type == 0x8100 || ether_type == 0x88A8; network += 4) {
    ether_type = static_cast<std::uint16_t>(get_be(bytes, network + 2, 2));
  }

  std::size_t end = 0;
  if (ether_type == ether_ipv4 && bytes[network + 9] == ip_tcp) {
    tcp = network + (bytes[network] & 0x0FUL) * 4;
    end = network + get_be(bytes, network + 2, 2);
    flow = slice(bytes, network + 12, 8);
  } else if (ether_type == ether_ipv6 && bytes[network + 6] == ip_tcp) {
    tcp = network + 40;
    end = tcp + get_be(bytes, network + 4, 2);
    flow = slice(bytes, network + 8, 32);
  } else {
    return;
  }
  append(flow, bytes.subspan(tcp, 4));
  payload = tcp + bytes[tcp + 12] / 16UL * 4;
  payload_size = (end < payload ? bytes.size() : end) - payload;
}

}  // namespace t10pi::test
