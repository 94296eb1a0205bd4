#include "pi/interval_cursor.h"

#include <bit>

namespace t10pi::pi {
namespace {

constexpr std::size_t partial_overhead = 192;

}  // namespace

bool IntervalCursor::add_part(std::uint64_t index, std::uint64_t within, const Chunk& part) {
  if ((current_.filled == 0 || current_.index != index) && !make_current(index)) return false;
  std::memcpy(current_.bytes.data() + within, part.bytes.data(), part.size());
  note_tuple_place(within, part);
  current_.filled += part.size();
  if (current_.filled < size_) return false;
  current_.filled = 0;
  return true;
}

bool IntervalCursor::make_current(std::uint64_t index) {
  if (current_.filled != 0) std::swap(set_aside_[current_.index], current_);
  if (auto earlier = set_aside_.extract(index)) {
    if (!current_.bytes.empty()) memory_.shrink(size_ + partial_overhead);
    current_ = std::move(earlier.mapped());
    return true;
  }
  if (current_.bytes.empty()) {
    if (memory_.exhausted()) {
      starved_ = true;
      return false;
    }
    memory_.grow(size_ + partial_overhead);
    current_.bytes.resize(size_);
  }
  current_.index = index;
  current_.places.clear();
  current_.place_starts = 0;
  return true;
}

void IntervalCursor::note_tuple_place(std::uint64_t within, const Chunk& part) {
  const Range here = tuple_.overlap({within, within + part.size()});
  if (here.empty()) return;
  const auto start_bit = static_cast<std::uint16_t>(1U << (here.begin - tuple_.begin));
  const int places_before = std::popcount(static_cast<unsigned>(current_.place_starts & (start_bit - 1U)));
  current_.places.insert(current_.places.begin() + places_before,
                         part.after(here.begin - within).first(here.size()).place());
  current_.place_starts |= start_bit;
}

}  // namespace t10pi::pi
