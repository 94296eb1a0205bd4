#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <vector>

#include "base/bytes.h"

namespace t10pi::capture {

// Reading ends early in one of these three ways.
struct ReadError : std::runtime_error {  // Its text is a phrase to follow the file's name.
  using std::runtime_error::runtime_error;
};
struct FileCut : std::exception {};  // The file ends in the middle of something.
struct Stopped : std::exception {};

using Space = std::span<std::uint8_t>;

class ByteSource {
 public:
  virtual ~ByteSource() = default;
  // Waits for at least one byte, and returns how many it stored; 0 at the end.
  virtual std::size_t read(Space space) = 0;
};

// Lets a reader see what comes next in a source that cannot seek.
class Lookahead final : public ByteSource {
 public:
  explicit Lookahead(ByteSource& source) : source_(source) {}

  // All that is at hand, which is `count` bytes or more unless the source ends first. Changes to them last.
  Space peek(std::size_t count);
  void skip(std::size_t count) { start_ += count; }
  // Gives back the end of what read() just returned.
  void unread(Bytes bytes);
  std::size_t read(Space space) override;

 private:
  ByteSource& source_;
  std::vector<std::uint8_t> buffer_;
  std::size_t start_ = 0;
  std::size_t end_ = 0;
};

}  // namespace t10pi::capture
