#include "ledger/write.h"

namespace t10pi::ledger {

Marks::Marks(std::span<const check::Summary> intervals, Widths widths) : widths_(widths) {
  packed_.resize(intervals.size() * stride());
  std::uint8_t* out = packed_.data();
  const auto put = [&out](std::uint64_t value, unsigned width) {
    for (unsigned left = width; left != 0; left -= 2, value >>= 16U) {
      const auto word = static_cast<std::uint16_t>(value);
      std::memcpy(out, &word, sizeof(word));
      out += sizeof(word);
    }
  };
  for (const check::Summary& interval : intervals) {
    put(interval.content, widths.content);
    put(interval.guard, widths.guard);
    put(interval.app_tag, widths.app_tag);
    put(interval.ref_tag, widths.ref_tag);
  }
}

check::Summary Marks::at(std::uint64_t index) const {
  const std::uint8_t* in = packed_.data() + (packed_.size() == stride() ? 0 : index * stride());
  const auto take = [&in](unsigned width) {
    std::uint64_t value = 0;
    for (unsigned shift = 0; shift != 8 * width; shift += 16) {
      std::uint16_t word = 0;
      std::memcpy(&word, in, sizeof(word));
      in += sizeof(word);
      value |= std::uint64_t{word} << shift;
    }
    return value;
  };
  check::Summary interval;
  interval.content = take(widths_.content);
  interval.guard = take(widths_.guard);
  interval.app_tag = static_cast<std::uint16_t>(take(widths_.app_tag));
  interval.ref_tag = take(widths_.ref_tag);
  if (widths_.content == 0) interval.content = interval.guard;
  return interval;
}

}  // namespace t10pi::ledger
