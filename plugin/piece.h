#pragma once

#include <cstdint>

#include "base/range_set.h"

namespace t10pi::plugin {

// The bytes to highlight for an item; none for a value that was worked out.
struct Highlight {
  std::uint32_t offset = 0;
  std::uint32_t length = 0;
  std::uint32_t source = 0;  // 0 for the frame, else the number of a reassembled tuple.
};

// Part of a command's data, as one frame holds it.
struct Piece {
  std::uint32_t buffer_offset = 0;
  std::uint32_t frame_offset = 0;
  std::uint32_t length = 0;

  [[nodiscard]] Range range() const { return {buffer_offset, std::uint64_t{buffer_offset} + length}; }
  // What the frame holds of these bytes of the buffer.
  [[nodiscard]] Highlight locate(Range bytes) const {
    const Range held = range().overlap(bytes);
    if (held.empty()) return {};
    return {static_cast<std::uint32_t>(frame_offset + held.begin - buffer_offset),
            static_cast<std::uint32_t>(held.size())};
  }
};

}  // namespace t10pi::plugin
