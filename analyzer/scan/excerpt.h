#pragma once

#include <cstdint>
#include <vector>

#include "scan/frame_builder.h"

namespace t10pi::scan {

// The frames of a capture that is being made, numbered as they are added.
class Excerpt final : public FrameSink {
 public:
  Excerpt() = default;
  Excerpt(Excerpt&&) = default;
  Excerpt& operator=(Excerpt&&) = default;

  void add(Nanoseconds time, LinkType link, Buffer bytes, std::uint32_t cut_off) override {
    const Bytes stored = storage_.emplace_back(std::move(bytes));
    frames_.push_back(
        {frames_.size() + 1, time, link, stored, static_cast<std::uint32_t>(stored.size()) + cut_off});
  }

  [[nodiscard]] const std::vector<Frame>& frames() const { return frames_; }

 private:
  std::vector<Buffer> storage_;
  std::vector<Frame> frames_;
};

}  // namespace t10pi::scan
