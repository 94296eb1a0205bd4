#include "check/results.h"

#include <algorithm>

namespace t10pi::check {

std::vector<Range> Results::missing(std::uint64_t bytes) const {
  std::vector<Range> runs;
  if (is_whole()) return runs;
  const std::uint64_t end = std::min(plan.indexes().end, bytes / plan.layout.wire_interval());
  std::uint64_t next = plan.indexes().begin;
  for (const Summary& entry : intervals) {
    if (entry.index > next) runs.push_back({next, entry.index});
    next = entry.index + std::uint64_t{1};
  }
  if (next < end) runs.push_back({next, end});
  return runs;
}

Range Results::bytes_of(Range indexes) const {
  const std::uint64_t size = plan.layout.wire_interval();
  return {indexes.begin * size, indexes.end * size};
}

bool Results::is_intact(Range bytes) const {
  return is_whole() && std::ranges::all_of(intervals, [&](const Summary& entry) {
           return entry.valid ||
                  bytes.overlap(bytes_of({entry.index, entry.index + std::uint64_t{1}})).empty();
         });
}

}  // namespace t10pi::check
