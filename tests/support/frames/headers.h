#pragma once

#include "support/buffer.h"

namespace t10pi::test {

inline constexpr std::uint16_t ether_ipv4 = 0x0800;
inline constexpr std::uint16_t ether_ipv6 = 0x86DD;
inline constexpr std::uint16_t ether_fcoe = 0x8906;
inline constexpr std::uint8_t ip_tcp = 6;

// Hosts are numbers of up to 24 bits, from which their MAC and IP addresses follow.
struct Route {
  std::uint32_t source = 0;
  std::uint32_t destination = 0;
};

Buffer ethernet_header(Route route, std::uint16_t ether_type);
Buffer ip_addresses(Route route, bool ipv6);
Buffer ipv4_header(Route route, std::uint8_t protocol, std::size_t payload_size);
Buffer ipv6_header(Route route, std::uint8_t next_header, std::size_t payload_size);

}  // namespace t10pi::test
