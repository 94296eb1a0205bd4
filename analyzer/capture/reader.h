#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/frame.h"

namespace t10pi::capture {

// Some frames, and what happened after them.
struct Batch {
  std::vector<Frame> frames;
  Bytes bytes;                          // Those of the frames, end to end.
  std::uint64_t bytes_read = 0;         // Of all parts so far, as stored.
  std::optional<std::size_t> cut_part;  // This part, counted from 0, ended in the middle of a record.
  bool last = false;
  std::optional<std::string> error;  // Of the last batch: one line that names the file and the cause.
};

// A batch was written on another core. Asking for its bytes early hides the time that they take to cross.
class Prefetcher {
 public:
  explicit Prefetcher(const Batch& batch) : bytes_(batch.bytes) {}

  // Call before working on each frame in turn.
  void pass(const Frame& frame) {
    constexpr std::size_t cache_line = 64;
    constexpr std::size_t lead = 4096;
    passed_ += frame.bytes.size();
    for (; fetched_ < std::min(bytes_.size(), passed_ + lead); fetched_ += cache_line)
      __builtin_prefetch(&bytes_[fetched_], 0, 0);
  }

 private:
  Bytes bytes_;
  std::size_t passed_ = 0;
  std::size_t fetched_ = 0;
};

// Runs read_parts on a thread of its own, a few batches ahead of the caller, at the cost of a copy.
class Reader {
 public:
  explicit Reader(std::vector<std::string> paths);
  ~Reader();
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;

  // Null if nothing came in time. The batch and its bytes last until the next call.
  const Batch* next(std::chrono::milliseconds patience);

 private:
  class Worker;
  std::unique_ptr<Worker> worker_;
};

}  // namespace t10pi::capture
