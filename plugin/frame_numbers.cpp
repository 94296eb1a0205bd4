#include "frame_numbers.h"

#include <algorithm>

namespace t10pi::plugin {

std::optional<FrameNumber> FrameNumbers::admit(std::uint32_t shown) {
  if (shown < last_ || shown == 0) return std::nullopt;
  if (shown == last_) {
    if (shifts_.back().from != shown) shifts_.push_back({shown, shifts_.back().dropped});
    ++shifts_.back().dropped;
  }
  last_ = shown;
  return shown + shifts_.back().dropped;
}

FrameNumber FrameNumbers::engine_number(std::uint32_t shown) const {
  return shown + std::prev(std::ranges::upper_bound(shifts_, shown, {}, &Shift::from))->dropped;
}

std::uint32_t FrameNumbers::shown_number(FrameNumber frame) const {
  const auto next =
      std::ranges::upper_bound(shifts_, frame, {}, [](Shift shift) { return shift.from + shift.dropped; });
  const std::uint64_t shown = frame - std::prev(next)->dropped;
  return next != shifts_.end() && shown >= next->from ? 0 : static_cast<std::uint32_t>(shown);
}

}  // namespace t10pi::plugin
