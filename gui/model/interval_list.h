#pragma once

#include <optional>
#include <vector>

#include "scan/inspect.h"

namespace t10pi::gui {

// Names one interval of a command.
struct IntervalKey {
  events::Direction direction = events::Direction::read;
  std::uint64_t index = 0;
  auto operator<=>(const IntervalKey&) const = default;
};

// One captured interval, or a run of unverified ones.
struct IntervalCell {
  IntervalKey key;
  std::uint64_t count = 1;
  std::uint64_t offset = 0;                      // The sum of the counts before it.
  events::Result result = events::Result::good;  // `no_pi` for an escaped interval.
  const scan::InspectedInterval* captured = nullptr;
  events::UnverifiedReason reason = events::UnverifiedReason::capture_gap;  // If not captured.

  [[nodiscard]] bool covers(IntervalKey other) const {
    return other.direction == key.direction && other.index >= key.index && other.index - key.index < count;
  }
};

// All that a command moved, in order. The cells point into `inspection`.
std::vector<IntervalCell> list_intervals(const scan::Inspection& inspection);

}  // namespace t10pi::gui
