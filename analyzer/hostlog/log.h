#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "hostlog/event.h"

namespace t10pi::hostlog {

// Lines of one kind that are no PI errors, but bear on them.
struct Sighting {
  std::uint64_t count = 0;
  std::uint64_t first_line = 0;
};

// What one log says.
struct Log {
  static constexpr std::size_t max_events = 100000;

  std::string file;  // As given, so not safe to print.
  std::uint64_t lines = 0;
  std::vector<Event> events;       // Oldest first.
  std::uint64_t omitted = 0;       // Events past the limit.
  std::uint64_t suppressed = 0;    // Failed commands, of any kind, whose lines rate limiting hid.
  std::uint64_t other_errors = 0;  // Commands that failed for other reasons.
  Sighting refusals;               // Of protected commands, or of those that type 2 forbids.
  Sighting hints;                  // An adapter's code without a PI error.
  bool stopped = false;
  std::optional<std::string> error;  // Why it could not be read to its end. Not safe to print.

  [[nodiscard]] std::uint64_t count() const { return events.size() + omitted; }
};

}  // namespace t10pi::hostlog
