#include "scan/transfer.h"

#include <algorithm>
#include <bit>

namespace t10pi::scan {
namespace {

// Where a disk command's blocks lie, told from its lengths.
std::optional<Slice> slice_by_lengths(const WholeCommand& whole, std::uint64_t offset) {
  constexpr std::uint64_t shortest_block = 512;
  const events::Command& command = whole.command;
  if (command.tape || !command.lba) return std::nullopt;
  const std::uint64_t blocks = std::max<std::uint64_t>(command.blocks.value_or(1), 1);
  // Most send each block once. WRITE SAME sends one, and COMPARE AND WRITE each twice.
  for (const std::uint64_t sent : {blocks, std::uint64_t{1}, 2 * std::min<std::uint64_t>(blocks, 255)}) {
    const std::uint64_t wire = command.transfer_length / sent;
    std::uint64_t length = std::max(shortest_block, std::bit_floor(wire));
    if (whole.unit && whole.unit->block_length) length = *whole.unit->block_length;
    if (command.transfer_length % sent != 0 || length == 0 || wire < length || wire - length > length / 2)
      continue;
    std::uint64_t parts = whole.unit ? whole.unit->intervals_per_block.value_or(1) : 1;
    if (parts == 0 || wire % parts != 0 || length % parts != 0) parts = 1;
    const std::uint64_t stride = wire / parts;
    const std::uint64_t index = offset / stride;
    return Slice{{index * stride, (index + 1) * stride},
                 length / parts,
                 pi::Lba{command.lba->value + index / parts % blocks},
                 static_cast<std::uint32_t>(index % parts)};
  }
  return std::nullopt;
}

}  // namespace

void Transfer::add(const events::Interval& interval) {
  events::Interval& kept =
      intervals.insert_or_assign(intervals.end(), interval.buffer_offset, interval)->second;
  kept.places = {};
  kept.findings = {};
}

std::uint64_t Transfer::memory() const {
  return bytes.memory() + intervals.size() * sizeof(events::Interval);
}

std::span<const events::Finding> WholeCommand::findings_of(const events::Interval& interval) const {
  const auto is_its = [&](const events::Finding& finding) {
    return finding.index == interval.index && finding.direction == interval.direction;
  };
  const std::span<const events::Finding> all = command.findings;
  // Only a bidirectional command has findings in two directions, and so out of order.
  const auto first = !all.empty() && all.front().direction != all.back().direction
                         ? std::ranges::find_if(all, is_its)
                         : std::ranges::lower_bound(all, interval.index, {}, &events::Finding::index);
  return {first, std::find_if_not(first, all.end(), is_its)};
}

Slice slice_at(const WholeCommand& whole, events::Direction direction, std::uint64_t offset,
               std::uint64_t length) {
  const auto& intervals = whole.transfer(direction).intervals;
  const auto next = intervals.upper_bound(offset);
  Range room{0, next != intervals.end() ? next->first : length};
  if (next != intervals.begin()) {
    const events::Interval& before = std::prev(next)->second;
    room.begin = before.buffer_offset + before.wire_length();
    if (offset < room.begin)
      return {{before.buffer_offset, room.begin}, before.data_length, before.lba, before.interval, &before};
  }
  Slice slice = slice_by_lengths(whole, offset).value_or(Slice{room, room.size()});
  if (whole.command.tape) slice.lba = whole.command.lba;
  slice.bytes = slice.bytes.overlap(room);
  slice.data_length = std::min(slice.data_length, slice.bytes.size());
  return slice;
}

}  // namespace t10pi::scan
