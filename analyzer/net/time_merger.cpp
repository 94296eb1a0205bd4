#include "net/time_merger.h"

#include <algorithm>

#include "base/limits.h"

namespace t10pi::net {
namespace {

constexpr Nanoseconds merging_window = limits::merging_seconds * 1'000'000'000;
constexpr std::uint32_t most_clocks = 256;
// No tool that writes in batches changes interface so often without a step back.
constexpr std::uint32_t changes_as_proof_of_order = 1024;
constexpr std::size_t held_frame_overhead = 160;

}  // namespace

void TimeMerger::feed(const Frame& frame) {
  const Nanoseconds due = advance_clock(frame);
  const Nanoseconds until = settled();
  if (held_.empty() && due <= until) return receiver_(frame, 0);

  held_.push_back({due, frame, {frame.bytes.begin(), frame.bytes.end()}});
  std::push_heap(held_.begin(), held_.end());
  places_.push_back(frame.number);
  held_bytes_ += frame.bytes.size() + held_frame_overhead;
  while (!held_.empty() && (held_.front().due <= until || held_bytes_ > limits::merging_bytes))
    release_earliest();
}

void TimeMerger::flush() {
  while (!held_.empty()) release_earliest();
}

// Returns the time by which the frame is sorted.
Nanoseconds TimeMerger::advance_clock(const Frame& frame) {
  const std::uint32_t interface = std::min(frame.interface, most_clocks - 1);
  const std::size_t known = std::clamp(frame.interfaces, interface + 1, most_clocks);
  if (clocks_.size() < known) clocks_.resize(known, never);
  Nanoseconds& clock = clocks_[interface];

  // A frame may have no time, or any.
  Nanoseconds due =
      frame.time <= 0 ? newest_ : std::min(frame.time, std::numeric_limits<Nanoseconds>::max() / 2);
  if (due < clock && clock - due <= clock_jitter) due = clock;
  if (newest_ - due > merging_window) {
    // Captures were joined end to end, or two clocks disagree. The order of the file has to do.
    flush();
    newest_ = due;
    unsorted_until_ = never;
  } else if (due < clock) {
    unsorted_until_ = newest_ + 2 * merging_window;
  }
  if (due < newest_) {
    orderly_changes_ = 0;
  } else if (interface != last_interface_ && orderly_changes_ < changes_as_proof_of_order) {
    ++orderly_changes_;
  }
  last_interface_ = interface;
  newest_ = std::max(newest_, due);
  return clock = due;
}

Nanoseconds TimeMerger::settled() const {
  if (newest_ < unsorted_until_) return newest_ - merging_window;
  if (clocks_.size() == 1 || orderly_changes_ == changes_as_proof_of_order) return newest_;
  return std::max(std::ranges::min(clocks_), newest_ - merging_window);
}

void TimeMerger::release_earliest() {
  std::pop_heap(held_.begin(), held_.end());
  Held earliest = std::move(held_.back());
  held_.pop_back();
  held_bytes_ -= earliest.bytes.size() + held_frame_overhead;
  const FrameNumber place = places_.front();
  places_.pop_front();
  earliest.frame.bytes = earliest.bytes;
  receiver_(earliest.frame, static_cast<std::int64_t>(place - earliest.frame.number));
}

}  // namespace t10pi::net
