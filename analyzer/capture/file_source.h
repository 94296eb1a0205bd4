#pragma once

#include <functional>
#include <optional>
#include <string>

#include "capture/byte_source.h"

namespace t10pi::capture {

// The size of a file that can be read more than once; nothing for a pipe or standard input.
std::optional<std::uint64_t> regular_file_size(const std::string& path);

// "path: cause", with a name for standard input.
std::string about_input(const std::string& path, const std::string& cause);

// A file, a pipe, or "-" for standard input.
class FileSource final : public ByteSource {
 public:
  // Called before each read, and every so often while a pipe is `silent`. It may throw.
  using Watcher = std::function<void(bool silent)>;

  enum class Terminal : std::uint8_t { refused, read };

  FileSource(const std::string& path, Watcher watcher, Terminal terminal = Terminal::refused);
  ~FileSource() override;
  FileSource(const FileSource&) = delete;
  FileSource& operator=(const FileSource&) = delete;

  std::size_t read(Space space) override;
  [[nodiscard]] std::uint64_t position() const { return position_; }

 private:
  void wait_for_data();

  Watcher watcher_;
  int descriptor_ = -1;
  bool regular_ = false;
  std::uint64_t position_ = 0;
};

}  // namespace t10pi::capture
