#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "base/range_set.h"

namespace t10pi {

// Gives ranges of addresses a value. Extents lie in sorted pages, because a tree with a node for each would
// miss the cache at nearly every level.
class ExtentMap {
 public:
  using Value = std::uint64_t;
  struct Extent {
    Range range;
    Value value = 0;
  };

  // Calls `visit` with each part of `range` that has a value, in rising order. Neighbours may be equal.
  template <typename Visit>
  void for_each(Range range, Visit visit) const {
    if (range.empty()) return;
    for (auto page = std::prev(pages_.upper_bound(range.begin));
         page != pages_.end() && page->first < range.end; ++page) {
      auto extent = std::ranges::upper_bound(page->second, range.begin, {}, end_of);
      for (; extent != page->second.end() && extent->range.begin < range.end; ++extent)
        visit(Extent{range.overlap(extent->range), extent->value});
    }
  }

  // Asks the cache for what a later use of this address will search.
  void prefetch(std::uint64_t address) const;

  // Without a value, the range is erased.
  void assign(Range range, std::optional<Value> value);
  void erase_values_below(Value least);

  [[nodiscard]] std::size_t bytes() const;  // With the allocator's overhead.
  [[nodiscard]] bool empty() const { return pages_.size() == 1 && pages_.begin()->second.empty(); }

 private:
  using Page = std::vector<Extent>;
  using Pages = std::map<std::uint64_t, Page>;

  static std::uint64_t end_of(const Extent& extent) { return extent.range.end; }
  void assign_within(Page& page, Range range, std::optional<Value> value);
  void split_or_drop(Pages::iterator page);

  // A page covers the addresses from its key to the next. There is always one at 0.
  Pages pages_{{0, {}}};
  std::size_t capacity_ = 0;  // Of all pages, in extents.
};

}  // namespace t10pi
