#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include "base/range_set.h"

namespace t10pi::transport::rdma::iwarp {

// Where a stream has MPA's markers, if it has any: a word at every 512 bytes, whatever that falls into.
struct Markers {
  static constexpr std::uint64_t period = 512;
  static constexpr std::uint64_t size = 4;

  std::optional<std::uint64_t> phase;

  // Calls `visit` with each run of the `count` bytes from `position` on that are not markers, and returns
  // where the last ends.
  template <typename Visit>
  std::uint64_t for_each_run(std::uint64_t position, std::uint64_t count, Visit visit) const {
    while (count != 0) {
      if (phase && (position - *phase) % period == 0) position += size;
      const std::uint64_t run = phase ? std::min(count, period - (position - *phase) % period) : count;
      visit(Range{position, position + run});
      position += run;
      count -= run;
    }
    return position;
  }

  [[nodiscard]] std::uint64_t advance(std::uint64_t position, std::uint64_t count) const {
    return for_each_run(position, count, [](Range /*run*/) {});
  }
};

}  // namespace t10pi::transport::rdma::iwarp
