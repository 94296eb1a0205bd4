#pragma once

#include <memory>
#include <string>
#include <vector>

#include "dump/input.h"
#include "dump/source.h"
#include "pi/tuple.h"

namespace t10pi::dump {

// A dump's one or two files, read as blocks that are each followed by their metadata.
class Files {
 public:
  // The search for a layout reads a stream no further than this, since it must keep all of that.
  static constexpr std::uint64_t most_held = std::uint64_t{64} << 20U;

  Files(const Input& input, const capture::FileSource::Watcher& watcher);

  [[nodiscard]] Source& data() { return *data_; }
  [[nodiscard]] bool has_pi_file() const { return pi_ != nullptr; }
  [[nodiscard]] bool can_seek() const { return data_->can_seek() && (!pi_ || pi_->can_seek()); }
  // Whether a search can have seen all of it.
  [[nodiscard]] bool is_within_reach() const {
    return can_seek() || data_->size().value_or(UINT64_MAX) <= most_held;
  }
  bool looks_packed();
  void unpack();
  void stop_holding();

  // The bytes that a block takes in the data's file.
  [[nodiscard]] std::uint64_t stride(const pi::Layout& layout) const;
  // Whole blocks alone; fewer at the end. The view lasts until the next call.
  Bytes blocks(const pi::Layout& layout, std::uint64_t first, std::uint64_t count);

  // Whether the sizes, as far as they are known, are those of a number of such blocks.
  [[nodiscard]] bool sizes_fit(const pi::Layout& layout) const;
  // Throws Unreadable unless the files end with their last whole block, of which they have `count`.
  void require_end(const pi::Layout& layout, std::uint64_t count);
  // Throws Unreadable, with the name of the data's file.
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  std::unique_ptr<Source> data_;
  std::unique_ptr<Source> pi_;
  std::vector<std::uint8_t> interleaved_;
};

std::string layout_text(const pi::Layout& layout);  // "512 + 8 bytes"

}  // namespace t10pi::dump
