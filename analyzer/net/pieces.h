#pragma once

#include <span>
#include <vector>

#include "base/frame.h"
#include "base/range_set.h"

namespace t10pi::net {

// Of bytes that lay in several frames, end to end: where those in `range` lay.
inline std::vector<Chunk> pieces_within(std::span<const Chunk> pieces, Range range) {
  std::vector<Chunk> within;
  std::uint64_t offset = 0;
  for (const Chunk& piece : pieces) {
    const Range shared = range.overlap({offset, offset + piece.size()});
    if (!shared.empty()) within.push_back(piece.after(shared.begin - offset).first(shared.size()));
    offset += piece.size();
  }
  return within;
}

}  // namespace t10pi::net
