#pragma once

#include <memory>
#include <ostream>
#include <string>

#include "cli/options/arguments.h"
#include "report/writers.h"

namespace t10pi::cli {

// Where a report goes: standard output for "-", or else a file that appears whole or not at all.
class Output {
 public:
  // Throws Trouble if the file cannot be created, or is one of the inputs.
  Output(const std::string& path, const Arguments& arguments);
  // The one that --output names, or standard output.
  explicit Output(const Arguments& arguments);
  ~Output();
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  [[nodiscard]] std::ostream& stream() { return stream_; }
  [[nodiscard]] const report::TextStyle& style() const { return style_; }
  [[nodiscard]] bool is_standard() const { return standard_; }

  // On a terminal, nothing waits in the buffer from now on.
  void show_rows_at_once();
  // Whether it is a pipe whose reader has had enough, as `head` soon has.
  [[nodiscard]] bool reader_left();
  // Throws Trouble if anything could not be written.
  void finish();

 private:
  class Buffer;
  report::TextStyle style_;
  bool standard_;
  std::unique_ptr<Buffer> buffer_;
  std::ostream stream_;
};

// Whether two paths, which need not exist, name one place.
bool same_destination(const std::string& first, const std::string& second);

}  // namespace t10pi::cli
