#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "base/frame.h"

namespace t10pi::capture {

// Takes a capture's frames in order. Throwing Stopped, or anything else, ends the reading and passes through.
class FrameSink {
 public:
  virtual ~FrameSink() = default;
  // Its bytes last for the call.
  virtual void on_frame(const Frame& frame) = 0;
  // Of all parts so far, as stored. While a pipe is `silent`, this is called every so often.
  virtual void on_bytes_read(std::uint64_t bytes, bool silent) = 0;
  // This part, counted from 0, ended in the middle of a record.
  virtual void on_cut(std::size_t part) = 0;
};

// Reads the consecutive parts of a capture, and numbers their frames as Wireshark would if they were one
// file. If one cannot be read, gives a line that names the file and the cause.
std::optional<std::string> read_parts(std::span<const std::string> paths, FrameSink& sink);

}  // namespace t10pi::capture
