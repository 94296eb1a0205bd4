#pragma once

#include <array>
#include <optional>

#include "events/command.h"
#include "events/interval.h"
#include "scan/sparse_bytes.h"

namespace t10pi::scan {

// One direction of a command's data, from a sink's events.
struct Transfer {
  SparseBytes bytes;
  std::map<std::uint64_t, events::Interval> intervals;  // By buffer offset. Their spans are empty.

  void add(const events::Interval& interval);
  [[nodiscard]] std::uint64_t memory() const;
};

// A command that has ended, with all of its data that the capture holds.
struct WholeCommand {
  events::Command command;
  std::optional<events::Unit> unit;
  std::array<Transfer, 2> transfers;

  [[nodiscard]] Transfer& transfer(events::Direction way) { return transfers[static_cast<std::size_t>(way)]; }
  [[nodiscard]] const Transfer& transfer(events::Direction way) const {
    return transfers[static_cast<std::size_t>(way)];
  }
  [[nodiscard]] std::uint64_t memory() const { return transfers[0].memory() + transfers[1].memory(); }
  // Those of one interval, which come together in Command::findings.
  [[nodiscard]] std::span<const events::Finding> findings_of(const events::Interval& interval) const;
};

// An interval, a block without PI, or all of a transfer that has no blocks.
struct Slice {
  Range bytes;
  std::uint64_t data_length = 0;  // The rest is metadata or a CRC.
  std::optional<pi::Lba> lba;
  std::uint32_t interval = 0;
  const events::Interval* checked = nullptr;  // Set if it came whole, and with protection.
};

// The slice that holds a byte, in a transfer of which `length` bytes are known to have moved.
Slice slice_at(const WholeCommand& whole, events::Direction direction, std::uint64_t offset,
               std::uint64_t length);

}  // namespace t10pi::scan
