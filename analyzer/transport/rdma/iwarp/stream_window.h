#pragma once

#include <cstdint>
#include <vector>

#include "base/budget.h"
#include "transport/rdma/segment.h"

namespace t10pi::transport::rdma::iwarp {

// The unread end of one side's TCP stream, in one piece, with the frames that it came from. Positions count
// from the first byte seen.
class StreamWindow {
 public:
  explicit StreamWindow(Budget& budget) : memory_(budget) {}

  // What is missing reads as zeros.
  void append(const Part& part);
  // The position may lie beyond the end.
  void drop_before(std::uint64_t position);
  void release_spare_memory();

  [[nodiscard]] std::uint64_t end() const { return begin_ + bytes_.size(); }
  [[nodiscard]] Bytes from(std::uint64_t position) const { return Bytes(bytes_).subspan(position - begin_); }
  [[nodiscard]] Bytes bytes(Range range) const { return from(range.begin).first(range.size()); }
  void add_parts(Range range, std::vector<Part>& parts) const;
  // The position of the first byte in the range that is missing, or else its end.
  [[nodiscard]] std::uint64_t first_hole(Range range) const;
  [[nodiscard]] bool is_over_budget() const { return memory_.exhausted(); }

 private:
  struct Origin {
    Range range;
    Moment seen;
    std::uint32_t frame_offset = 0;
    bool is_missing = false;
    bool snapped = false;
  };

  [[nodiscard]] std::span<const Origin> origins_from(std::uint64_t position) const;
  void count_memory();

  std::uint64_t begin_ = 0;
  std::vector<std::uint8_t> bytes_;
  std::vector<Origin> origins_;
  Budget::Share memory_;
};

}  // namespace t10pi::transport::rdma::iwarp
