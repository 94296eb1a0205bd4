#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "capture/file_source.h"

namespace t10pi::dump {

// The bytes of one file, by offset. A pipe or a compressed file can go back only while it holds what it has
// read. Throws Unreadable, and whatever the watcher throws.
class Source {
 public:
  Source(std::string path, capture::FileSource::Watcher watcher);
  ~Source();
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;

  // Shorter at the end of the file. The view lasts until the next call.
  Bytes at(std::uint64_t offset, std::size_t length);
  // From now on, offsets only rise.
  void stop_holding() { holds_ = false; }

  // Whether it starts as a compressed file does. So may a raw block.
  bool looks_packed();
  static std::unique_ptr<Source> unpacked(std::unique_ptr<Source> packed);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] bool can_seek() const { return descriptor_ >= 0; }
  [[nodiscard]] std::optional<std::uint64_t> size() const { return size_; }  // A stream's, once it has ended.
  [[nodiscard]] bool is_cut() const { return is_cut_; }  // In the middle of compressed data.
  // For progress, in the file as it is stored; the size is 0 for a pipe.
  [[nodiscard]] std::uint64_t stored_position() const;
  [[nodiscard]] std::uint64_t stored_size() const;

 private:
  class Unpacker;
  explicit Source(std::unique_ptr<Source> packed);
  Bytes read_at(std::uint64_t offset, std::size_t length);
  Bytes read_on(std::uint64_t offset, std::size_t length);

  std::string path_;
  capture::FileSource::Watcher watcher_;
  int descriptor_ = -1;
  std::unique_ptr<Source> packed_;
  std::unique_ptr<capture::ByteSource> stream_;
  std::vector<std::uint8_t> buffer_;
  std::uint64_t start_ = 0;  // The offsets of what the buffer holds.
  std::uint64_t end_ = 0;
  std::optional<std::uint64_t> size_;
  bool holds_ = true;
  bool is_cut_ = false;
};

}  // namespace t10pi::dump
