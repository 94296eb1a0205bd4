#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <vector>

namespace t10pi {

// From `begin` up to, but not including, `end`.
struct Range {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;

  [[nodiscard]] std::uint64_t size() const { return end - begin; }
  [[nodiscard]] bool empty() const { return begin >= end; }
  [[nodiscard]] bool contains(std::uint64_t value) const { return begin <= value && value < end; }
  [[nodiscard]] Range overlap(Range other) const {
    return {std::max(begin, other.begin), std::min(end, other.end)};
  }
  bool operator==(const Range&) const = default;
};

// The offsets seen so far. Offsets that arrive in order from 0 cost no allocation.
class RangeSet {
 public:
  // Adds `range`, and calls `visit` with each part of it that is new.
  template <typename Visit>
  void add(Range range, Visit visit) {
    if (range.begin == prefix_end_ && islands_.empty()) {
      prefix_end_ = range.end;
      if (!range.empty()) visit(range);
      return;
    }
    for (const Range fresh : add(range)) visit(fresh);
  }
  std::vector<Range> add(Range range);

  // The parts of `range` that were never added.
  [[nodiscard]] std::vector<Range> missing(Range range) const;
  [[nodiscard]] std::uint64_t prefix_end() const { return prefix_end_; }
  [[nodiscard]] std::uint64_t end() const {
    return islands_.empty() ? prefix_end_ : islands_.rbegin()->second;
  }
  [[nodiscard]] std::size_t islands() const { return islands_.size(); }

 private:
  std::uint64_t prefix_end_ = 0;
  std::map<std::uint64_t, std::uint64_t> islands_;  // Begin to end; all lie beyond the prefix.
};

}  // namespace t10pi
