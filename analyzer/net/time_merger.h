#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <limits>
#include <vector>

#include "base/frame.h"

namespace t10pi::net {

// Within one interface, a step back in time up to this is noise, and the order of the file is the truth.
inline constexpr Nanoseconds clock_jitter = 5'000'000;

// Puts the frames of several interfaces in the order of their time stamps, as capture tools write each
// interface's in batches. A frame waits until every interface has shown a later one, or up to the limits.
class TimeMerger {
 public:
  // The second argument is Moment::moved.
  using Receiver = std::function<void(const Frame&, std::int64_t)>;

  explicit TimeMerger(Receiver receiver) : receiver_(std::move(receiver)) {}

  void feed(const Frame& frame);
  void flush();

 private:
  static constexpr Nanoseconds never = std::numeric_limits<Nanoseconds>::min();

  struct Held {
    Nanoseconds due = 0;
    Frame frame;
    std::vector<std::uint8_t> bytes;

    // For a heap with the earliest on top.
    bool operator<(const Held& other) const {
      return due != other.due ? due > other.due : frame.number > other.frame.number;
    }
  };

  Nanoseconds advance_clock(const Frame& frame);
  // No frame that is still to come is expected to be earlier than this.
  [[nodiscard]] Nanoseconds settled() const;
  void release_earliest();

  Receiver receiver_;
  std::vector<Nanoseconds> clocks_;  // How far each interface has come.
  Nanoseconds newest_ = 0;
  Nanoseconds unsorted_until_ = never;  // One interface's own frames have lately been out of order.
  std::uint32_t last_interface_ = 0;
  std::uint32_t orderly_changes_ = 0;  // Of interface, since time last ran backwards.
  std::vector<Held> held_;
  std::deque<FrameNumber> places_;  // The numbers of the held frames, to be handed out in turn.
  std::size_t held_bytes_ = 0;
};

}  // namespace t10pi::net
