#pragma once

#include <cstdint>

#include "base/bytes.h"

// What both reading and writing need to know of pcap and pcapng.
namespace t10pi::capture {

inline constexpr std::uint32_t pcap_microsecond_magic = 0xA1B2C3D4;
inline constexpr std::uint32_t pcap_nanosecond_magic = 0xA1B23C4D;
inline constexpr std::uint32_t pcap_modified_magic = 0xA1B2CD34;
inline constexpr std::uint32_t largest_frame = 262144;  // For libpcap and Wireshark.

namespace pcapng {
inline constexpr std::uint32_t byte_order_magic = 0x1A2B3C4D;
// Block types.
inline constexpr std::uint32_t section_header = 0x0A0D0D0A;
inline constexpr std::uint32_t interface_description = 1;
inline constexpr std::uint32_t obsolete_packet = 2;
inline constexpr std::uint32_t simple_packet = 3;
inline constexpr std::uint32_t enhanced_packet = 6;
}  // namespace pcapng

// A 32-bit field of a file that has its writer's byte order.
inline std::uint32_t word(Bytes bytes, std::size_t at, bool big) {
  return big ? be32(bytes, at) : le32(bytes, at);
}

}  // namespace t10pi::capture
