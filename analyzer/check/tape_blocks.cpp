#include "check/tape_blocks.h"

#include <algorithm>

namespace t10pi::check {

void TapeBlocks::feed(std::uint64_t offset, const Chunk& chunk) {
  if (offset < next_) return;
  if (offset == next_) {
    take(offset, chunk);
  } else {
    memory_.grow(early_.emplace(offset, StoredChunk(chunk)).first->second.footprint());
  }
  starved_ |= !early_.empty() && memory_.exhausted();
  take_early(memory_.exhausted());
}

void TapeBlocks::skip(std::uint64_t begin, std::uint64_t end) {
  if (begin > next_ || end <= next_) return;
  next_ = end;
  block_.reset();
  take_early(false);
}

void TapeBlocks::finish(const OnBlock& on_partial_block) {
  take_early(true);
  if (block_) end_block(on_partial_block);
}

void TapeBlocks::take_early(bool across_holes) {
  while (!early_.empty() && (across_holes || early_.begin()->first <= next_)) {
    const auto piece = early_.extract(early_.begin());
    memory_.shrink(piece.mapped().footprint());
    if (piece.key() >= next_) take(piece.key(), piece.mapped().view());
  }
}

void TapeBlocks::take(std::uint64_t offset, Chunk chunk) {
  if (offset != next_) block_.reset();
  next_ = offset + chunk.size();
  while (!chunk.empty()) {
    const std::uint64_t within = offset % settings_.block_size;
    const Chunk part = chunk.first(std::min<std::uint64_t>(settings_.block_size - within, chunk.size()));
    if (within == 0) {
      block_.emplace(settings_.method, settings_.both_methods);
      index_ = static_cast<std::uint32_t>(offset / settings_.block_size);
      memory_.shrink(reversed_.size());
      reversed_.clear();
      first_piece_ = {{}, part.seen, part.frame_offset};
    }
    if (block_ && settings_.bytes_reversed) {
      reversed_.insert(reversed_.end(), part.bytes.begin(), part.bytes.end());
      memory_.grow(part.size());
      starved_ |= memory_.exhausted();
      if (memory_.exhausted()) block_.reset();
    }
    if (block_) block_->feed(part);
    if (block_ && block_->length() == settings_.block_size) end_block(on_full_block_);
    offset += part.size();
    chunk = chunk.after(part.size());
  }
}

void TapeBlocks::end_block(const OnBlock& on_block) {
  on_block(index_, settings_.bytes_reversed && reversed_.size() > pi::tape_crc_size ? unreverse() : *block_);
  block_.reset();
}

// Where the CRC goes when a block is sent backwards is not documented, so each likely place is tried.
pi::TapeBlockCursor TapeBlocks::unreverse() const {
  const auto verifies = [this](const pi::TapeBlockCursor& block) {
    return block.verifies(settings_.method) || block.verifies(pi::other_method(settings_.method));
  };
  const auto cursor_over = [this](const std::vector<std::uint8_t>& bytes, const Chunk& crc_origin) {
    pi::TapeBlockCursor block(settings_.method, settings_.both_methods);
    block.feed({Bytes(bytes).first(bytes.size() - pi::tape_crc_size)});
    block.feed({Bytes(bytes).last(pi::tape_crc_size), crc_origin.seen, crc_origin.frame_offset});
    return block;
  };
  std::vector<std::uint8_t> bytes(reversed_.rbegin(), reversed_.rend());
  const pi::TapeBlockCursor crc_came_first = cursor_over(bytes, first_piece_);
  if (verifies(crc_came_first)) return crc_came_first;
  if (verifies(*block_)) return *block_;

  bytes = reversed_;
  std::reverse(bytes.begin(), bytes.end() - pi::tape_crc_size);
  const Place crc_place = block_->crc_places().back();
  const pi::TapeBlockCursor crc_came_last = cursor_over(bytes, {{}, {crc_place.frame}, crc_place.offset});
  return verifies(crc_came_last) ? crc_came_last : crc_came_first;
}

}  // namespace t10pi::check
