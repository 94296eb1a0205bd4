#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "pi/tuple.h"

namespace t10pi::pi {

// A disk's format, as far as it is known.
struct Format {
  std::optional<ProtectionType> type;
  std::optional<std::uint32_t> block_length;
  std::optional<std::uint32_t> intervals_per_block;  // Left empty for a unit without PI.

  // As in TupleFormat. SCSI has no choice in these, and leaves them empty.
  std::optional<std::uint16_t> metadata_length;
  std::optional<std::uint8_t> guard_bits;
  std::optional<bool> pi_first;
  std::optional<std::uint8_t> storage_tag_bits;

  // What data in this layout shows, which is neither the type nor the size of a storage tag.
  static Format of(const Layout& layout);
  [[nodiscard]] Format without_tuple() const { return {type, block_length, intervals_per_block}; }

  // This format, with `other` filling in what it lacks.
  [[nodiscard]] Format or_else(const Format& other) const;
  // Whether some field is known to both, and differs.
  [[nodiscard]] bool contradicts(const Format& other) const;
  // What is not known is as in SCSI, where that is legal.
  [[nodiscard]] TupleFormat tuple() const {
    const std::uint8_t bits = guard_bits.value_or(16);
    return {metadata_length.value_or(bits == 16 ? 8 : 16), bits,
            storage_tag_bits.value_or(bits == 32 ? 16 : 0), pi_first.value_or(false)};
  }
  [[nodiscard]] std::optional<Layout> layout() const {
    if (!block_length || !intervals_per_block) return std::nullopt;
    return Layout{*block_length, *intervals_per_block, tuple()};
  }
  [[nodiscard]] bool empty() const { return *this == Format{}; }
  [[nodiscard]] std::string text() const;
  bool operator==(const Format&) const = default;
};

// Why no device may have these intervals, and what would be right; empty if it may.
std::string interval_problem(const Format& format);

// The layouts that make a block this long on the wire and agree with what is known.
std::vector<Layout> layouts_for(std::uint64_t wire_block, const Format& known);
// Likewise for NVMe, whose blocks are a power of two long, with metadata of any length.
std::vector<Layout> extended_layouts_for(std::uint64_t wire_block, const Format& known);
bool is_common(const Layout& layout);

}  // namespace t10pi::pi
