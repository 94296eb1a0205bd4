#include "base/range_set.h"

namespace t10pi {

std::vector<Range> RangeSet::add(Range range) {
  std::vector<Range> fresh = missing(range);
  if (fresh.empty()) return fresh;

  auto island = islands_.upper_bound(range.begin);
  if (island != islands_.begin() && std::prev(island)->second >= range.begin) --island;
  while (island != islands_.end() && island->first <= range.end) {
    range = {std::min(range.begin, island->first), std::max(range.end, island->second)};
    island = islands_.erase(island);
  }
  if (range.begin <= prefix_end_) {
    prefix_end_ = range.end;
  } else {
    islands_.emplace_hint(island, range.begin, range.end);
  }
  return fresh;
}

std::vector<Range> RangeSet::missing(Range range) const {
  std::vector<Range> holes;
  std::uint64_t from = std::max(range.begin, prefix_end_);
  auto island = islands_.upper_bound(from);
  if (island != islands_.begin()) from = std::max(from, std::prev(island)->second);
  for (; island != islands_.end() && island->first < range.end; ++island) {
    holes.push_back({from, island->first});
    from = island->second;
  }
  if (from < range.end) holes.push_back({from, range.end});
  return holes;
}

}  // namespace t10pi
