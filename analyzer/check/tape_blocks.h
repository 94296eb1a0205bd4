#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "base/budget.h"
#include "base/stored_chunk.h"
#include "pi/tape_crc.h"

namespace t10pi::check {

// Runs a tape command's data, in order, through one CRC cursor for each block. Data is copied only when it
// arrives early, or backwards.
class TapeBlocks {
 public:
  struct Settings {
    std::uint64_t block_size = 0;  // With the CRC.
    pi::TapeMethod method = pi::TapeMethod::crc32c;
    bool both_methods = false;
    bool bytes_reversed = false;
  };
  using OnBlock = std::function<void(std::uint32_t index, const pi::TapeBlockCursor& block)>;

  TapeBlocks(Settings settings, Budget& budget, OnBlock on_full_block)
      : settings_(settings), memory_(budget), on_full_block_(std::move(on_full_block)) {}

  void feed(std::uint64_t offset, const Chunk& chunk);
  void skip(std::uint64_t begin, std::uint64_t end);
  // Passes over any holes, and gives `on_partial_block` the last block if it stops short.
  void finish(const OnBlock& on_partial_block);

  [[nodiscard]] bool starved() const { return starved_; }

 private:
  void take(std::uint64_t offset, Chunk chunk);
  void take_early(bool across_holes);
  void end_block(const OnBlock& on_block);
  [[nodiscard]] pi::TapeBlockCursor unreverse() const;

  Settings settings_;
  Budget::Share memory_;
  OnBlock on_full_block_;
  std::uint64_t next_ = 0;
  std::map<std::uint64_t, StoredChunk> early_;
  std::optional<pi::TapeBlockCursor> block_;  // Empty between blocks, and in one that has a hole.
  std::uint32_t index_ = 0;
  std::vector<std::uint8_t> reversed_;
  Chunk first_piece_;  // Without its bytes.
  bool starved_ = false;
};

}  // namespace t10pi::check
