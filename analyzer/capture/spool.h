#pragma once

#include <string>

#include "capture/byte_source.h"

namespace t10pi::capture {

// A temporary copy of a stream, for a reader that must seek or read twice. It lies in $TMPDIR, or /tmp.
class Spool {
 public:
  Spool();
  ~Spool();
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;

  // Appends until the copy has `size` bytes or more. False if the source ends first.
  bool fill(ByteSource& source, std::uint64_t size = UINT64_MAX);
  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  [[noreturn]] void fail() const;

  std::string folder_;
  std::string path_;
  bool named_ = true;
  int descriptor_ = -1;
  std::uint64_t size_ = 0;
};

}  // namespace t10pi::capture
