#include "dump/files.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/plural.h"

namespace t10pi::dump {
namespace {

std::uint64_t metadata_per_block(const pi::Layout& layout) {
  return layout.wire_block() - layout.block_length;
}

}  // namespace

Files::Files(const Input& input, const capture::FileSource::Watcher& watcher)
    : data_(std::make_unique<Source>(input.path, watcher)),
      pi_(input.pi_file.empty() ? nullptr : std::make_unique<Source>(input.pi_file, watcher)) {
  for (Source* source : {data_.get(), pi_.get()}) {
    if (source != nullptr && source->at(0, 1).empty())
      throw Unreadable(capture::about_input(source->path(), "it is empty"));
  }
}

bool Files::looks_packed() { return data_->looks_packed() || (pi_ && pi_->looks_packed()); }

void Files::unpack() {
  for (std::unique_ptr<Source>* source : {&data_, &pi_}) {
    if (*source && (*source)->looks_packed()) *source = Source::unpacked(std::move(*source));
  }
}

void Files::stop_holding() {
  data_->stop_holding();
  if (pi_) pi_->stop_holding();
}

std::uint64_t Files::stride(const pi::Layout& layout) const {
  return pi_ ? layout.block_length : layout.wire_block();
}

Bytes Files::blocks(const pi::Layout& layout, std::uint64_t first, std::uint64_t count) {
  const std::uint64_t step = stride(layout);
  const Bytes data = data_->at(first * step, count * step);
  count = data.size() / step;
  if (!pi_) return data.first(count * step);

  const std::uint64_t per_block = metadata_per_block(layout);
  const Bytes metadata = pi_->at(first * per_block, count * per_block);
  count = metadata.size() / per_block;
  const std::size_t size = count * layout.wire_block();
  if (interleaved_.size() < size) interleaved_.resize(size);
  const std::size_t data_length = layout.interval_length();
  const std::size_t metadata_length = layout.tuple.metadata_length;
  for (std::size_t index = 0; index < count * layout.intervals_per_block; ++index) {
    std::uint8_t* const interval = &interleaved_[index * (data_length + metadata_length)];
    std::memcpy(interval, &data[index * data_length], data_length);
    std::memcpy(interval + data_length, &metadata[index * metadata_length], metadata_length);
  }
  return Bytes(interleaved_).first(size);
}

bool Files::sizes_fit(const pi::Layout& layout) const {
  const std::optional<std::uint64_t> size = data_->size();
  if (!size) return true;
  if (*size % stride(layout) != 0) return false;
  return !pi_ || !pi_->size() || *pi_->size() == *size / stride(layout) * metadata_per_block(layout);
}

void Files::require_end(const pi::Layout& layout, std::uint64_t count) {
  const std::uint64_t step = stride(layout);
  const std::size_t more_data = data_->at(count * step, step).size();
  const bool more_pi = pi_ && !pi_->at(count * metadata_per_block(layout), 1).empty();
  for (const Source* source : {data_.get(), pi_.get()}) {
    if (source != nullptr && source->is_cut())
      throw Unreadable(capture::about_input(source->path(), "the compressed file is cut short"));
  }
  if (more_data != 0 && more_data < step) {
    fail(fmt::format(
        "its size is no multiple of {} (blocks of {}): after {} there {} more; it was cut short, or has "
        "another layout",
        step, layout_text(layout), counted(count, "block"),
        more_data == 1 ? "is 1 byte" : fmt::format("are {} bytes", more_data)));
  }
  if (more_data == 0 && !more_pi) return;
  const std::string which = more_data != 0 ? "short" : "long";
  throw Unreadable(capture::about_input(
      pi_->path(),
      fmt::format("it is too {} for the data: with blocks of {}, {} after {}; check that the two files "
                  "belong together",
                  which, layout_text(layout), more_data != 0 ? "it ends" : "the data ends",
                  counted(count, "block"))));
}

void Files::fail(const std::string& cause) const {
  throw Unreadable(capture::about_input(data_->path(), cause));
}

std::string layout_text(const pi::Layout& layout) {
  std::string text = fmt::format("{} + {} bytes", layout.block_length, metadata_per_block(layout));
  if (layout.tuple.guard_bits != 16) text += fmt::format(" with a {}-bit guard", layout.tuple.guard_bits);
  if (layout.tuple.pi_first) text += ", PI first";
  return text;
}

}  // namespace t10pi::dump
