#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "check/results.h"
#include "events/finding.h"
#include "events/unit.h"

namespace t10pi::ledger {

// What is remembered of each interval of a write, packed: with 512-byte blocks this is most of the memory.
class Marks {
 public:
  // In bytes; 0 for what is not kept. Without a content of its own, the guard stands for it.
  struct Widths {
    std::uint8_t content = 0;
    std::uint8_t guard = 0;
    std::uint8_t app_tag = 0;
    std::uint8_t ref_tag = 0;
  };

  Marks() = default;
  // A single interval stands for all.
  Marks(std::span<const check::Summary> intervals, Widths widths);

  [[nodiscard]] check::Summary at(std::uint64_t index) const;
  [[nodiscard]] const Widths& widths() const { return widths_; }
  [[nodiscard]] std::size_t bytes() const { return packed_.size(); }

 private:
  [[nodiscard]] std::size_t stride() const {
    return std::size_t{widths_.content} + widths_.guard + widths_.app_tag + widths_.ref_tag;
  }

  std::vector<std::uint8_t> packed_;
  Widths widths_;
};

struct Write {
  events::CommandNumber command = 0;
  Moment start;
  events::DeviceId device = 0;
  std::uint32_t intervals_per_block = 1;
  std::uint32_t block_length = 0;
  bool rejected = false;   // It failed, but may have been stored in part.
  bool anonymous = false;  // Its device had no identifier.
  std::uint64_t nexus = 0;
  std::uint64_t connection = 0;
  Range lbas;
  Marks marks;

  [[nodiscard]] check::Summary at(pi::Lba lba, std::uint64_t interval) const {
    return marks.at((lba.value - lbas.begin) * intervals_per_block + interval);
  }
  [[nodiscard]] bool has_layout(const pi::Layout& layout) const {
    return intervals_per_block == layout.intervals_per_block && block_length == layout.block_length;
  }
};

}  // namespace t10pi::ledger
