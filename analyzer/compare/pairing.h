#pragma once

#include "compare/bearings.h"

namespace t10pi::compare {

// Adds to `matches` the other commands that are one and the same. Two are paired only if they were under
// way at the same time: a host repeats its commands, and to pair two repeats would invent a difference.
void pair_the_rest(const Window& first, const Window& second, const Bearings& bearings,
                   std::vector<Match>& matches);

}  // namespace t10pi::compare
