#pragma once

#include <array>
#include <optional>
#include <vector>

#include "check/checker.h"
#include "check/probe.h"
#include "transport/protocol.h"

namespace t10pi::engine {

// A block command's data in both directions: held while there is no plan for it, and then checked.
class BlockBuffers {
 public:
  using Direction = transport::Direction;

  // Returns what it costs to keep.
  std::size_t hold(Direction direction, std::uint64_t offset, const Chunk& chunk);
  [[nodiscard]] std::span<const check::HeldPiece> held(Direction direction) const {
    return of(direction).held;
  }
  [[nodiscard]] std::size_t held_bytes() const { return held_bytes_; }
  // The first `size` bytes, if all are held.
  [[nodiscard]] std::optional<std::vector<std::uint8_t>> held_prefix(Direction direction,
                                                                     std::uint64_t size) const;

  void start(Direction direction, check::Plan plan, Budget& budget, check::Checker::Observer observer) {
    of(direction).checker.emplace(std::move(plan), budget, std::move(observer));
  }
  // Passes what is held to the checkers that were started, and drops the rest.
  void release();
  void feed(Direction direction, std::uint64_t offset, const Chunk& chunk) {
    if (auto& checker = of(direction).checker) checker->feed(offset, chunk);
  }
  // These two give null for a direction that is not checked.
  const check::Results* finish(Direction direction, check::Keep keep);
  [[nodiscard]] const check::Results* results(Direction direction) const { return of(direction).results; }

 private:
  struct Buffer {
    std::vector<check::HeldPiece> held;
    std::optional<check::Checker> checker;
    const check::Results* results = nullptr;
  };

  Buffer& of(Direction direction) { return buffers_[static_cast<std::size_t>(direction)]; }
  [[nodiscard]] const Buffer& of(Direction direction) const {
    return buffers_[static_cast<std::size_t>(direction)];
  }

  std::array<Buffer, 2> buffers_;
  std::size_t held_bytes_ = 0;
};

}  // namespace t10pi::engine
