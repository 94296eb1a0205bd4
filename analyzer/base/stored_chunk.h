#pragma once

#include <cstdint>
#include <vector>

#include "base/frame.h"

namespace t10pi {

// A copy of a chunk, for bytes that must outlive their frame.
class StoredChunk {
 public:
  explicit StoredChunk(const Chunk& chunk)
      : bytes_(chunk.bytes.begin(), chunk.bytes.end()),
        seen_(chunk.seen),
        frame_offset_(chunk.frame_offset) {}

  [[nodiscard]] Chunk view() const { return {bytes_, seen_, frame_offset_}; }
  [[nodiscard]] std::size_t size() const { return bytes_.size(); }
  // What it costs to keep, with the container node and the allocator's overhead.
  [[nodiscard]] std::size_t footprint() const { return bytes_.size() + 160; }

 private:
  std::vector<std::uint8_t> bytes_;
  Moment seen_;
  std::uint32_t frame_offset_;
};

}  // namespace t10pi
