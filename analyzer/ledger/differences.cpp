#include "ledger/differences.h"

#include <algorithm>

#include "base/limits.h"

namespace t10pi::ledger {
namespace {

using Guards = std::span<const check::Summary>;

// The guards of one block; empty unless all its intervals were captured and valid.
Guards valid_block(Guards guards, std::uint64_t first_index, std::uint32_t count) {
  const bool in_place = first_index < guards.size() && guards[first_index].index == first_index;
  const auto first = in_place ? guards.begin() + static_cast<std::ptrdiff_t>(first_index)
                              : std::ranges::lower_bound(guards, first_index, {}, &check::Summary::index);
  if (guards.end() - first < count) return {};
  const Guards block(first, count);
  const bool whole = block.front().index == first_index && block.back().index == first_index + count - 1;
  return whole && std::ranges::all_of(block, &check::Summary::valid) ? block : Guards{};
}

void add_differences(const Ledger& ledger, const Ledger::History& history, const ReadBack& data,
                     std::vector<Difference>& differences) {
  const std::uint32_t per_block = history.current->intervals_per_block;
  for (pi::Lba lba{history.lbas.begin}; lba.value < history.lbas.end; lba = lba + 1) {
    const Guards block =
        valid_block(data.intervals, (lba.value - data.access.lbas().begin) * per_block, per_block);
    const auto holds_block = [&](const Ledger::Write* write) {
      return std::ranges::equal(block, write->guards_of(lba), {}, &check::Summary::guard);
    };
    if (block.empty() || holds_block(history.current) || data.access.raced().contains(lba.value) ||
        std::ranges::any_of(history.rejected_since, holds_block)) {
      continue;
    }
    // Without identifiers, another login may have reached this very unit under another name.
    const auto is_later_write_by_alias = [&](const Ledger::Write* write) {
      return (write->anonymous || data.device.identifier.empty()) && write->nexus != data.nexus &&
             write->frame > history.current->frame && write->intervals_per_block == per_block &&
             holds_block(write);
    };
    if (std::ranges::any_of(ledger.writes_anywhere(lba), is_later_write_by_alias)) continue;
    const auto older = std::ranges::find_if(history.earlier, holds_block);
    differences.push_back({lba, history.current, older != history.earlier.end() ? *older : nullptr});
  }
}

// Guards have 16 bits, so among many blocks that match nothing, one may match an old version by chance.
void discount_coincidences(std::vector<Difference>& differences) {
  const auto stale = static_cast<std::size_t>(
      std::ranges::count_if(differences, [](const Difference& each) { return each.returned != nullptr; }));
  if (stale > 2 + differences.size() / 1024 || stale * 8 >= differences.size()) return;
  for (Difference& each : differences) each.returned = nullptr;
}

}  // namespace

std::vector<Difference> find_differences(const Ledger& ledger, const ReadBack& data) {
  std::vector<Difference> differences;
  for (const Ledger::History& history : ledger.histories(data.space, data.device.id, data.access.lbas())) {
    if (history.current->intervals_per_block == data.intervals_per_block)
      add_differences(ledger, history, data, differences);
  }
  discount_coincidences(differences);
  if (differences.size() > limits::findings_per_command) differences.resize(limits::findings_per_command);
  return differences;
}

}  // namespace t10pi::ledger
