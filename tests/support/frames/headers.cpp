#include "support/frames/headers.h"

#include "support/crc.h"

namespace t10pi::test {

Buffer ethernet_header(Route route, std::uint16_t ether_type) {
  Buffer header(14);
  put_be(header, 0, 6, 0x0EFC00000000U | route.destination);
  put_be(header, 6, 6, 0x0EFC00000000U | route.source);
  put_be(header, 12, 2, ether_type);
  return header;
}

Buffer ip_addresses(Route route, bool ipv6) {
  const std::size_t size = ipv6 ? 16 : 4;
  Buffer addresses(2 * size);
  addresses[0] = addresses[size] = ipv6 ? 0xFD : 10;
  put_be(addresses, size - 3, 3, route.source);
  put_be(addresses, 2 * size - 3, 3, route.destination);
  return addresses;
}

Buffer ipv4_header(Route route, std::uint8_t protocol, std::size_t payload_size) {
  Buffer header =
      join({Buffer{0x45, 0, 0, 0, 0, 0, 0x40, 0, 64, protocol, 0, 0}, ip_addresses(route, false)});
  // A segment too large for the field has 0 there, as with segmentation offload.
  if (payload_size + 20 <= 0xFFFF) put_be(header, 2, 2, payload_size + 20);
  put_be(header, 10, 2, ip_checksum(header));
  return header;
}

Buffer ipv6_header(Route route, std::uint8_t next_header, std::size_t payload_size) {
  return join({be(4, 0x60000000), be(2, payload_size <= 0xFFFF ? payload_size : 0), Buffer{next_header, 64},
               ip_addresses(route, true)});
}

}  // namespace t10pi::test
