#include "capture/parts.h"

#include <algorithm>

#include "capture/file_source.h"
#include "capture/read_file.h"

namespace t10pi::capture {
namespace {

class PartJoiner final : RecordSink {
 public:
  explicit PartJoiner(FrameSink& sink) : sink_(sink) {}

  std::optional<std::string> read(const std::string& path, std::size_t part) {
    const FrameNumber before = number_;
    try {
      read_file(path, *this);
    } catch (const FileCut&) {
      sink_.on_cut(part);
    } catch (const std::exception& failure) {
      if (is_in_sink_) throw;
      const std::string where =
          number_ > before ? "after frame " + std::to_string(number_ - before) + ", " : "";
      return about_input(path, where + failure.what());
    }
    earlier_parts_ += regular_file_size(path).value_or(position_);
    position_ = 0;
    sink_.on_bytes_read(earlier_parts_, false);
    return std::nullopt;
  }

 private:
  void on_frame(Frame& frame) override {
    frame.number = ++number_;
    frame.wire_length = std::max(frame.wire_length, static_cast<std::uint32_t>(frame.bytes.size()));
    if (frame.stored_at != 0) frame.stored_at += earlier_parts_;
    is_in_sink_ = true;
    sink_.on_frame(frame);
    is_in_sink_ = false;
  }

  void on_other_records(std::uint64_t count) override { number_ += count; }

  void on_position(std::uint64_t bytes, bool silent) override {
    position_ = std::max(position_, bytes);
    is_in_sink_ = true;
    sink_.on_bytes_read(earlier_parts_ + position_, silent);
    is_in_sink_ = false;
  }

  FrameSink& sink_;
  bool is_in_sink_ = false;  // What is thrown there is no fault of the file's.
  FrameNumber number_ = 0;
  std::uint64_t earlier_parts_ = 0;
  std::uint64_t position_ = 0;
};

}  // namespace

std::optional<std::string> read_parts(std::span<const std::string> paths, FrameSink& sink) {
  PartJoiner joiner(sink);
  for (std::size_t part = 0; part < paths.size(); ++part) {
    if (std::optional<std::string> error = joiner.read(paths[part], part)) return error;
  }
  return std::nullopt;
}

}  // namespace t10pi::capture
