#pragma once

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
  std::uint64_t bytes_read = 0;         // Of all parts so far, as stored.
  std::optional<std::size_t> cut_part;  // This part, counted from 0, ended in the middle of a record.
  bool last = false;
  std::optional<std::string> error;  // Of the last batch: one line that names the file and the cause.
};

// Reads the consecutive parts of a capture, and numbers their frames as Wireshark would if they were one
// file. Reading and unpacking run on a thread of their own, a few batches ahead of the caller.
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
