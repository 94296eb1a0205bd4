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

inline void set_word(std::span<std::uint8_t> bytes, std::size_t at, bool big, std::uint32_t value) {
  for (std::size_t i = 0; i < 4; ++i)
    bytes[at + (big ? 3 - i : i)] = static_cast<std::uint8_t>(value >> (8 * i));
}

}  // namespace t10pi::capture
