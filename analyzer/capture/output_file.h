#pragma once

#include <cstdio>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/bytes.h"

namespace t10pi::capture {

// A file that appears whole or not at all, and never in place of an input, under any name. What cannot be
// replaced ("-" for standard output, a device, a pipe) is written directly.
class OutputFile {
 public:
  // Checks that `path` can be written, and leaves it as it is. An input of "-" is standard input.
  OutputFile(std::string path, const std::vector<std::string>& inputs);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  // These do nothing after an error.
  void write(std::string_view text);
  void write(Bytes bytes);

  // Puts the file in place, once, and returns error().
  [[nodiscard]] std::optional<std::string> commit();

  // The first failure, as one line that names the file and the cause.
  [[nodiscard]] const std::optional<std::string>& error() const { return error_; }

 private:
  void choose_route(const std::vector<std::string>& inputs);
  int create_draft();
  bool open();
  void discard();
  void fail(std::string_view cause);

  std::string path_;
  std::string replaced_;  // What the draft will be renamed to; empty when writing directly.
  std::string draft_;
  int standard_stream_ = -1;  // The descriptor of standard output or error, if the path names it.
  std::FILE* file_ = nullptr;
  std::optional<std::string> error_;
};

}  // namespace t10pi::capture
