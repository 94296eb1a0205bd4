#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <string>

#include "hostlog/joiner.h"
#include "hostlog/lines/chronology.h"
#include "hostlog/lines/scanner.h"
#include "hostlog/log.h"

namespace t10pi::hostlog {

struct Options {
  std::optional<std::uint32_t> block_length;  // For disks of which the log does not say.
};

// A log's way from bytes to events, in bounded memory.
class Reader {
 public:
  explicit Reader(const Options& options = {});
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;

  void add(Bytes bytes) { text_.add(bytes); }
  // Call it once, at the end.
  [[nodiscard]] Log finish();

 private:
  Options options_;
  Log log_;
  Disks disks_;
  Joiner joiner_;
  Chronology chronology_;
  Scanner scanner_;
  PlainText text_;
};

// Reads a file, compressed or not, or standard input for "-". Trouble is in the log's `error`.
Log read_log(const std::string& path, const Options& options = {}, const std::atomic<bool>* stop = nullptr);

// Whether the start of a file, with any compression taken off, is text in some encoding.
bool looks_like_text(Bytes head);

}  // namespace t10pi::hostlog
