#pragma once

#include <map>
#include <span>
#include <vector>

#include "base/bytes.h"
#include "base/range_set.h"

namespace t10pi::scan {

// Those bytes of a transfer that a capture holds.
class SparseBytes {
 public:
  // They must be new, as those of Sink::on_data are.
  void add(std::uint64_t offset, Bytes bytes);

  // The stretches without a hole, in order.
  [[nodiscard]] std::vector<Range> runs() const;
  // With zeros in the holes.
  [[nodiscard]] std::vector<std::uint8_t> copy(Range range) const;
  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] std::uint64_t memory() const;

 private:
  std::map<std::uint64_t, std::vector<std::uint8_t>> pieces_;
  std::uint64_t size_ = 0;
};

}  // namespace t10pi::scan
