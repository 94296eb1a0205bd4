#pragma once

#include <deque>
#include <unordered_map>

#include "events/command.h"
#include "events/interval.h"
#include "scan/index/packed.h"

namespace t10pi::scan {

// Most commands differ from an earlier one only in their address, tags and times. That one is kept whole,
// as their shape, and of each the rest is packed.
class CommandShapes {
 public:
  void pack(const events::Command& command, Packer& packer);
  // All but its number.
  [[nodiscard]] events::Command unpack(Unpacker& unpacker) const;
  // Much faster than unpack(): the shape has the right device, effect, blocks and extents.
  struct Peek {
    const events::Command& shape;
    std::optional<pi::Lba> lba;
  };
  [[nodiscard]] Peek peek(Unpacker unpacker) const;

  [[nodiscard]] std::size_t memory() const { return memory_; }

 private:
  std::size_t shape_of(const events::Command& command);

  std::deque<events::Command> shapes_;
  std::unordered_map<std::size_t, std::size_t> latest_by_hash_;
  std::size_t memory_ = 0;
};

// Intervals that follow one another, and differ only as their place in the run says, or in their tuples.
struct IntervalRun {
  events::Interval first;
  std::uint32_t count = 1;
  std::uint32_t per_block = 0;  // 0 until the run has reached a second block.

  // Lengthens the run if the interval continues it.
  bool take(const events::Interval& interval);
  // Without what its bytes say, until read_trailer() has had them.
  [[nodiscard]] events::Interval at(std::uint32_t position) const;
  void read_trailer(events::Interval& interval, Bytes trailer) const;

  void pack(Packer& packer, const events::Command& command) const;
  void unpack(Unpacker& unpacker, const events::Command& command);
};

}  // namespace t10pi::scan
