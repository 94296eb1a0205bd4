#pragma once

#include <algorithm>
#include <cstdint>

#include "base/frame.h"

namespace t10pi::capture {

// Takes what one file holds, in order. Its functions may throw.
class RecordSink {
 public:
  virtual ~RecordSink() = default;
  // The frame has no number yet, and the sink may complete it in place. Its bytes last for the call.
  virtual void on_frame(Frame& frame) = 0;
  // Records that are not traffic, but that Wireshark gives a frame number.
  virtual void on_other_records(std::uint64_t count) = 0;
  // How far into the file reading has come. While a pipe is `silent`, this is called every so often.
  virtual void on_position(std::uint64_t bytes, bool silent) = 0;
};

inline constexpr Nanoseconds nanoseconds_per_second = 1'000'000'000;

// A damaged time stamp must not overflow, here or when times are subtracted.
constexpr Nanoseconds to_time(std::int64_t seconds, std::int64_t nanoseconds) {
  return std::clamp<std::int64_t>(seconds, 0, UINT32_MAX) * nanoseconds_per_second +
         std::clamp<std::int64_t>(nanoseconds, 0, nanoseconds_per_second - 1);
}

// For the number in a file. Older writers stored their system's DLT_RAW in place of LINKTYPE_RAW.
constexpr LinkType to_link_type(std::uint16_t stored) {
  return stored == 12 || stored == 14 ? LinkType::raw_ip : LinkType{stored};
}

}  // namespace t10pi::capture
