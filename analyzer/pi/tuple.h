#pragma once

#include <compare>
#include <cstdint>

#include "base/bytes.h"

namespace t10pi::pi {

// A logical block address. It has its own type because block numbers, interval indexes and byte offsets
// are easily taken for one another.
struct Lba {
  std::uint64_t value = 0;

  Lba operator+(std::uint64_t blocks) const { return {value + blocks}; }
  auto operator<=>(const Lba&) const = default;
};

enum class ProtectionType : std::uint8_t { none = 0, type1 = 1, type2 = 2, type3 = 3 };

// The protection information that follows an interval of user data.
struct Tuple {
  static constexpr std::uint32_t size = 8;
  static constexpr std::uint16_t escape_app_tag = 0xFFFF;
  static constexpr std::uint32_t escape_ref_tag = 0xFFFFFFFF;

  std::uint16_t guard = 0;
  std::uint16_t app_tag = 0;
  std::uint32_t ref_tag = 0;

  static Tuple read(Bytes bytes) { return {be16(bytes, 0), be16(bytes, 2), be32(bytes, 4)}; }
  bool operator==(const Tuple&) const = default;
};

// How user data and tuples alternate on the wire.
struct Layout {
  std::uint32_t block_length = 0;  // Without PI.
  std::uint32_t intervals_per_block = 1;

  [[nodiscard]] std::uint32_t interval_length() const { return block_length / intervals_per_block; }
  [[nodiscard]] std::uint64_t wire_interval() const { return std::uint64_t{interval_length()} + Tuple::size; }
  [[nodiscard]] std::uint64_t wire_block() const { return wire_interval() * intervals_per_block; }
  // Intervals within a block must be a whole, even number of bytes.
  [[nodiscard]] bool legal() const {
    return block_length != 0 && (intervals_per_block == 1 || block_length % (2 * intervals_per_block) == 0);
  }
  bool operator==(const Layout&) const = default;
};

// One bit of an interval or tape block. A byte at or past the data's length lies in the guard or CRC.
struct BitPosition {
  std::uint32_t byte = 0;
  std::uint8_t bit = 0;  // 0 is the least significant.
  bool operator==(const BitPosition&) const = default;
};

}  // namespace t10pi::pi
