#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

namespace t10pi {

using Bytes = std::span<const std::uint8_t>;

// Readers for wire fields. The caller has checked that the bytes are there.
inline std::uint16_t be16(Bytes bytes, std::size_t at) {
  return static_cast<std::uint16_t>(bytes[at] << 8U | bytes[at + 1]);
}
inline std::uint32_t be24(Bytes bytes, std::size_t at) {
  return std::uint32_t{bytes[at]} << 16U | be16(bytes, at + 1);
}
inline std::uint32_t be32(Bytes bytes, std::size_t at) {
  return std::uint32_t{be16(bytes, at)} << 16U | be16(bytes, at + 2);
}
inline std::uint64_t be64(Bytes bytes, std::size_t at) {
  return std::uint64_t{be32(bytes, at)} << 32U | be32(bytes, at + 4);
}
inline std::uint16_t le16(Bytes bytes, std::size_t at) { return __builtin_bswap16(be16(bytes, at)); }
inline std::uint32_t le32(Bytes bytes, std::size_t at) { return __builtin_bswap32(be32(bytes, at)); }
inline std::uint64_t le64(Bytes bytes, std::size_t at) { return __builtin_bswap64(be64(bytes, at)); }

inline std::uint64_t big_endian(Bytes bytes, std::size_t at, std::size_t size) {
  std::uint64_t value = 0;
  for (const std::uint8_t byte : bytes.subspan(at, size)) value = value << 8U | byte;
  return value;
}

// Bits [high:low] of a byte, as the standards write them.
constexpr std::uint8_t bits(std::uint8_t byte, unsigned high, unsigned low) {
  return static_cast<std::uint8_t>((unsigned{byte} >> low) & ((2U << (high - low)) - 1U));
}
constexpr bool bit(std::uint8_t byte, unsigned position) { return bits(byte, position, position) != 0; }

inline bool all_zero(Bytes bytes) {
  return bytes.empty() ||
         (bytes[0] == 0 && std::memcmp(bytes.data(), bytes.data() + 1, bytes.size() - 1) == 0);
}

}  // namespace t10pi
