#pragma once

#include <cstdint>
#include <map>
#include <span>

#include "base/budget.h"
#include "base/frame.h"
#include "base/range_set.h"
#include "base/recycling.h"
#include "pi/tuple.h"

namespace t10pi::pi {

// An interval with its metadata, in one piece.
struct WholeInterval {
  std::uint64_t index = 0;
  Bytes bytes;
  std::span<const Place> tuple_places;
};

// Cuts a command's buffer into intervals as its bytes arrive, in any order, each byte once. An interval
// that lies within one chunk is passed in place. One that is cut is pieced together first: that costs no
// more than a second call of the CRC, and naming a cause needs its bytes.
class IntervalCursor {
 public:
  IntervalCursor(const Layout& layout, Budget& budget)
      : size_(layout.wire_interval()),
        tuple_{layout.covered_length(),
               std::min<std::uint64_t>(layout.covered_length() + layout.tuple.size(), size_)},
        memory_(budget) {}

  template <typename Visit>
  void feed(std::uint64_t offset, Chunk chunk, Visit visit) {
    std::uint64_t index = offset / size_;
    std::uint64_t within = offset % size_;
    for (; !chunk.empty(); ++index, within = 0) {
      const std::size_t count = std::min<std::uint64_t>(size_ - within, chunk.size());
      const Chunk part = chunk.first(count);
      if (count == size_) {
        const Place place = part.first(tuple_.end).after(tuple_.begin).place();
        visit(WholeInterval{index, part.bytes, {&place, 1}});
      } else if (add_part(index, within, part)) {
        visit(WholeInterval{index, current_.bytes, current_.places});
      }
      chunk = chunk.after(count);
    }
  }

  // Whether bytes were dropped for want of memory.
  [[nodiscard]] bool starved() const { return starved_; }

 private:
  struct Partial {
    std::uint64_t index = 0;
    std::uint64_t filled = 0;
    RecycledVector<std::uint8_t> bytes;
    RecycledVector<Place> places;
    std::uint16_t place_starts = 0;  // Bit n: one of `places` begins at byte n of the tuple.
  };

  // True when the part completes its interval, which is then `current_`.
  bool add_part(std::uint64_t index, std::uint64_t within, const Chunk& part);
  bool make_current(std::uint64_t index);
  void note_tuple_place(std::uint64_t within, const Chunk& part);

  std::uint64_t size_;
  Range tuple_;  // Within an interval.
  Partial current_;
  std::map<std::uint64_t, Partial> set_aside_;  // Left incomplete by a hole, which a resend may yet fill.
  Budget::Share memory_;
  bool starved_ = false;
};

}  // namespace t10pi::pi
