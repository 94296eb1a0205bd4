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

constexpr std::uint64_t low_bits(unsigned count) {
  return count >= 64 ? ~std::uint64_t{0} : (std::uint64_t{1} << count) - 1;
}

// The protection information of an interval of user data.
struct Tuple {
  static constexpr std::uint16_t escape_app_tag = 0xFFFF;

  std::uint64_t guard = 0;
  std::uint16_t app_tag = 0;
  std::uint64_t ref_tag = 0;
  std::uint64_t storage_tag = 0;

  bool operator==(const Tuple&) const = default;
};

// Up to 80 bits: the storage tag, then the reference tag.
struct TagSpace {
  std::uint64_t low = 0;
  std::uint16_t high = 0;
};

// The shape of a tuple, and its place in the metadata that follows each interval. SCSI has the defaults.
struct TupleFormat {
  std::uint16_t metadata_length = 8;  // With the tuple.
  std::uint8_t guard_bits = 16;       // The T10 CRC, CRC32C or NVMe's CRC-64.
  std::uint8_t storage_tag_bits = 0;
  bool pi_first = false;

  [[nodiscard]] constexpr std::uint32_t size() const { return guard_bits == 16 ? 8 : 16; }
  [[nodiscard]] constexpr std::uint32_t guard_size() const { return guard_bits / 8U; }
  // The metadata ahead of the tuple, which the guard covers.
  [[nodiscard]] constexpr std::uint32_t before() const { return pi_first ? 0 : metadata_length - size(); }
  [[nodiscard]] constexpr unsigned tag_space_bits() const { return size() * 8 - guard_bits - 16; }
  [[nodiscard]] constexpr unsigned ref_tag_bits() const { return tag_space_bits() - storage_tag_bits; }
  [[nodiscard]] constexpr bool legal() const {
    return (guard_bits == 16 || guard_bits == 32 || guard_bits == 64) && metadata_length >= size() &&
           storage_tag_bits <= 64 && storage_tag_bits <= tag_space_bits() && ref_tag_bits() <= 64;
  }

  [[nodiscard]] constexpr std::uint64_t ref_tag(TagSpace tags) const {
    return tags.low & low_bits(ref_tag_bits());
  }
  [[nodiscard]] constexpr std::uint64_t storage_tag(TagSpace tags) const {
    const unsigned shift = ref_tag_bits();
    const std::uint64_t of_low = shift == 64 ? 0 : tags.low >> shift;
    const std::uint64_t of_high = shift == 0 ? 0 : std::uint64_t{tags.high} << (64 - shift);
    return (of_low | of_high) & low_bits(storage_tag_bits);
  }

  // From the tuple's size() bytes.
  [[nodiscard]] Tuple read(Bytes bytes) const {
    if (guard_bits == 16 && storage_tag_bits == 0) return {be16(bytes, 0), be16(bytes, 2), be32(bytes, 4)};
    const TagSpace tags{be64(bytes, size() - 8), be16(bytes, guard_size() + 2)};
    return {big_endian(bytes, 0, guard_size()), be16(bytes, guard_size()), ref_tag(tags), storage_tag(tags)};
  }
  bool operator==(const TupleFormat&) const = default;
};

// How user data and metadata alternate on the wire.
struct Layout {
  std::uint32_t block_length = 0;  // Without metadata.
  std::uint32_t intervals_per_block = 1;
  TupleFormat tuple;

  [[nodiscard]] std::uint32_t interval_length() const { return block_length / intervals_per_block; }
  // The bytes under one guard; the tuple follows them.
  [[nodiscard]] std::uint32_t covered_length() const { return interval_length() + tuple.before(); }
  [[nodiscard]] std::uint64_t wire_interval() const {
    return std::uint64_t{interval_length()} + tuple.metadata_length;
  }
  [[nodiscard]] std::uint64_t wire_block() const { return wire_interval() * intervals_per_block; }
  // Intervals within a block must be a whole, even number of bytes.
  [[nodiscard]] bool legal() const {
    return block_length != 0 && tuple.legal() &&
           (intervals_per_block == 1 || block_length % (2 * intervals_per_block) == 0);
  }
  bool operator==(const Layout&) const = default;
};

// One bit of an interval or tape block. A byte past those that the CRC covers lies in the CRC.
struct BitPosition {
  std::uint32_t byte = 0;
  std::uint8_t bit = 0;  // 0 is the least significant.
  bool operator==(const BitPosition&) const = default;
};

}  // namespace t10pi::pi
