#pragma once

#include "compare/bearings.h"

namespace t10pi::compare {

// Finds the commands that two windows share. As a patience diff does, it starts from those that occur once
// in each and in the same order; they give the bearings by which the rest are paired.
class Matcher {
 public:
  // By rising place in the first window.
  std::vector<Match> match(const Window& first, const Window& second);

  // From the latest windows that shared anything.
  [[nodiscard]] const std::optional<Bearings>& bearings() const { return bearings_; }

 private:
  std::optional<Bearings> bearings_;
};

}  // namespace t10pi::compare
