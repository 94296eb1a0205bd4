#include "engine/block_buffers.h"

#include <algorithm>
#include <utility>

namespace t10pi::engine {

std::size_t BlockBuffers::hold(Direction direction, std::uint64_t offset, const Chunk& chunk) {
  const std::size_t bytes =
      of(direction).held.emplace_back(check::HeldPiece{offset, StoredChunk(chunk)}).chunk.footprint();
  held_bytes_ += bytes;
  return bytes;
}

std::optional<std::vector<std::uint8_t>> BlockBuffers::held_prefix(Direction direction,
                                                                   std::uint64_t size) const {
  std::vector<std::uint8_t> bytes(size);
  std::uint64_t filled = 0;
  for (const check::HeldPiece& piece : held(direction)) {
    if (piece.offset >= size) continue;
    const Bytes part =
        piece.chunk.view().bytes.first(std::min<std::uint64_t>(piece.chunk.size(), size - piece.offset));
    std::ranges::copy(part, bytes.begin() + static_cast<std::ptrdiff_t>(piece.offset));
    filled += part.size();
  }
  if (filled != size) return std::nullopt;
  return bytes;
}

void BlockBuffers::release() {
  if (std::exchange(held_bytes_, 0) == 0) return;
  for (const Direction direction : {Direction::write, Direction::read}) {
    for (const check::HeldPiece& piece : std::exchange(of(direction).held, {}))
      feed(direction, piece.offset, piece.chunk.view());
  }
}

const check::Results* BlockBuffers::finish(Direction direction, check::Keep keep) {
  Buffer& buffer = of(direction);
  if (buffer.checker) buffer.results = &buffer.checker->finish(keep);
  return buffer.results;
}

}  // namespace t10pi::engine
