#pragma once

#include <memory>
#include <ostream>
#include <string>

#include "cli/invocation.h"

namespace t10pi::cli {

// Where a report goes: standard output for "-", or else a file that appears whole or not at all.
class Output {
 public:
  // Throws Trouble if the file cannot be created, or is one of the inputs.
  Output(const std::string& path, const Invocation& invocation);
  ~Output();
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  [[nodiscard]] std::ostream& stream() { return stream_; }
  [[nodiscard]] const report::TextStyle& style() const { return style_; }

  // Whether it is a pipe whose reader has had enough, as `head` soon has.
  [[nodiscard]] bool reader_left();
  // Throws Trouble if anything could not be written.
  void finish();

 private:
  class Buffer;
  std::unique_ptr<Buffer> buffer_;
  std::ostream stream_;
  report::TextStyle style_;
};

// Whether two paths, which need not exist, name one place.
bool same_destination(const std::string& first, const std::string& second);

}  // namespace t10pi::cli
