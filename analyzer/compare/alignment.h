#pragma once

#include <functional>

#include "compare/comparison.h"
#include "compare/matcher.h"

namespace t10pi::compare {

// A capture's commands, as they are read.
struct Feed {
  Window& window;
  std::function<bool()> read_more;  // False at the end.
};

struct Pair {
  const Sighting& first;
  const Sighting& second;
  bool lun_changed = false;  // And not by a proxy that numbers all its units anew.
};

struct Alignment {
  std::array<std::uint64_t, 2> unmatched{};  // By Point.
  bool guessed = false;                      // Commands were given up on the strength of `earlier`.
};

// Slides a window of `capacity` commands over each capture, and reports each pair. If the first windows
// share nothing, the capture that is said to be `earlier` is read on.
Alignment align(const std::array<Feed, 2>& feeds, std::size_t capacity, Point earlier,
                const std::function<void(const Pair&)>& on_pair);

}  // namespace t10pi::compare
