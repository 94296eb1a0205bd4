#include "base/extent_map.h"

#include <array>

namespace t10pi {
namespace {

constexpr std::size_t page_capacity = 64;
constexpr std::size_t most_growth = 2;  // One assignment can cut an extent in three.
constexpr std::size_t page_overhead = 96;

}  // namespace

void ExtentMap::prefetch(std::uint64_t address) const {
  constexpr std::size_t extents_per_cache_line = 2;
  const Page& page = std::prev(pages_.upper_bound(address))->second;
  for (std::size_t at = 0; at < page.size(); at += extents_per_cache_line) __builtin_prefetch(&page[at]);
}

void ExtentMap::assign(Range range, std::optional<Value> value) {
  if (range.empty()) return;
  for (auto page = std::prev(pages_.upper_bound(range.begin));
       page != pages_.end() && page->first < range.end;) {
    const auto next = std::next(page);
    assign_within(page->second, range.overlap({page->first, next == pages_.end() ? range.end : next->first}),
                  value);
    split_or_drop(page);
    page = next;
  }
}

void ExtentMap::assign_within(Page& page, Range range, std::optional<Value> value) {
  const auto first = std::ranges::upper_bound(page, range.begin, {}, end_of);
  const auto last =
      std::find_if(first, page.end(), [&](const Extent& extent) { return extent.range.begin >= range.end; });
  std::array<Extent, 1 + most_growth> pieces;
  auto* end = pieces.begin();
  if (first != last && first->range.begin < range.begin)
    *end++ = {{first->range.begin, range.begin}, first->value};
  if (value) *end++ = {range, *value};
  if (first != last && std::prev(last)->range.end > range.end)
    *end++ = {{range.end, std::prev(last)->range.end}, std::prev(last)->value};

  capacity_ -= page.capacity();
  page.insert(page.erase(first, last), pieces.begin(), end);
  capacity_ += page.capacity();
}

void ExtentMap::split_or_drop(Pages::iterator page) {
  Page& extents = page->second;
  if (extents.empty() && page->first != 0) {
    capacity_ -= extents.capacity();
    pages_.erase(page);
  } else if (extents.size() + most_growth > page_capacity) {
    const auto middle = extents.begin() + std::ssize(extents) / 2;
    Page& upper = pages_.emplace_hint(std::next(page), middle->range.begin, Page{})->second;
    upper.reserve(page_capacity);
    upper.assign(middle, extents.end());
    extents.erase(middle, extents.end());
    capacity_ += upper.capacity();
  }
}

// Builds the pages afresh, so that few survivors do not keep many of them alive.
void ExtentMap::erase_values_below(Value least) {
  ExtentMap kept;
  for (auto page = pages_.begin(); page != pages_.end(); page = pages_.erase(page)) {
    for (const Extent& extent : page->second) {
      if (extent.value >= least) kept.assign(extent.range, extent.value);
    }
  }
  *this = std::move(kept);
}

std::size_t ExtentMap::bytes() const { return capacity_ * sizeof(Extent) + pages_.size() * page_overhead; }

}  // namespace t10pi
