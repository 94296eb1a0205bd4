#pragma once

#include <array>
#include <deque>
#include <map>
#include <vector>

#include "base/bytes.h"
#include "base/range_set.h"

namespace t10pi::scan {

// The latest bytes of a transfer, which may arrive in any order. Where they come twice, the first count.
class DataWindow {
 public:
  explicit DataWindow(std::size_t capacity) : most_pages_(capacity / page_size) {}

  void add(std::uint64_t offset, Bytes bytes);
  // Empty unless all are there.
  [[nodiscard]] std::vector<std::uint8_t> copy(Range range) const;

 private:
  static constexpr std::size_t page_size = 4096;
  struct Page {
    std::array<std::uint8_t, page_size> bytes{};
    RangeSet present;
  };

  std::size_t most_pages_;
  std::map<std::uint64_t, Page> pages_;
  std::deque<std::uint64_t> by_age_;
};

}  // namespace t10pi::scan
