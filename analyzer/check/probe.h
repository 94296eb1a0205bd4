#pragma once

#include <optional>
#include <span>

#include "base/stored_chunk.h"
#include "check/tag_tally.h"

namespace t10pi::check {

// Bytes of a buffer that wait until it is known how to check them.
struct HeldPiece {
  std::uint64_t offset;
  StoredChunk chunk;
};

// What is known of a buffer's tags, whatever its layout.
struct TagHint {
  pi::Lba lba;
  std::uint64_t blocks = 0;  // After so many, the tags start again.
  std::optional<pi::TagSpace> initial;
  bool tags_have_meaning = true;
};

// How well a buffer fits a layout.
struct Probe {
  pi::Layout layout;
  std::uint64_t matches = 0;        // Intervals whose guard or tag fits, beyond what zeros would.
  std::uint64_t guard_matches = 0;  // Those of them whose guard does.
  std::uint64_t failures = 0;
  std::uint64_t intervals = 0;
  TagTally tags;
};

Probe probe(const pi::Layout& layout, const TagHint& hint, std::span<const HeldPiece> data);
// The probe of the layout that fits best; nothing if there are none.
std::optional<Probe> best_probe(std::span<const pi::Layout> layouts, const TagHint& hint,
                                std::span<const HeldPiece> data);

}  // namespace t10pi::check
