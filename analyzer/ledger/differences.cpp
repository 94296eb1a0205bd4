#include "ledger/differences.h"

#include <algorithm>
#include <unordered_map>

#include "base/limits.h"

namespace t10pi::ledger {
namespace {

using Block = std::span<const check::Summary>;
using Kind = Difference::Kind;

// The intervals of one block; empty unless all were captured, and are valid or marked as never written.
Block sound_block(Block intervals, std::uint64_t first_index, std::uint32_t count) {
  const bool in_place = first_index < intervals.size() && intervals[first_index].index == first_index;
  const auto first = in_place ? intervals.begin() + static_cast<std::ptrdiff_t>(first_index)
                              : std::ranges::lower_bound(intervals, first_index, {}, &check::Summary::index);
  if (intervals.end() - first < count) return {};
  const Block block(first, count);
  const bool whole = block.front().index == first_index && block.back().index == first_index + count - 1;
  return whole && std::ranges::all_of(block,
                                      [](const check::Summary& each) { return each.valid || each.unwritten; })
             ? block
             : Block{};
}

template <typename Value>
bool agree(Block block, pi::Lba lba, const Write& write, Value check::Summary::* field) {
  for (std::size_t at = 0; at < block.size(); ++at) {
    if (block[at].*field != write.at(lba, at).*field) return false;
  }
  return true;
}

std::optional<Kind> changed_tag(Block block, pi::Lba lba, const Ledger::History& history,
                                const check::Plan& plan) {
  const Write& write = *history.current;
  // A failed write may have stored the same data with other tags.
  if (!plan.keeps_tags || !history.rejected_since.empty()) return std::nullopt;
  if (write.marks.widths().app_tag != 0 && !agree(block, lba, write, &check::Summary::app_tag))
    return Kind::other_app_tag;
  if (write.marks.widths().ref_tag != 0 && !agree(block, lba, write, &check::Summary::ref_tag))
    return Kind::other_ref_tag;
  return std::nullopt;
}

std::optional<Difference> difference_of(const Ledger& ledger, const Ledger::History& history,
                                        const ReadBack& data, pi::Lba lba, Block block) {
  const auto holds_block = [&](const Write* write) {
    return agree(block, lba, *write, &check::Summary::content);
  };
  if (holds_block(history.current)) {
    // A thin unit may unmap a block that is written with zeros.
    const auto kind =
        block.front().unwritten ? std::nullopt : changed_tag(block, lba, history, data.results.plan);
    return kind ? std::optional(Difference{lba, *kind, history.current}) : std::nullopt;
  }
  if (std::ranges::any_of(history.rejected_since, holds_block)) return std::nullopt;
  // Without identifiers, another login may have reached this very unit under another name.
  const auto is_later_write_by_alias = [&](const Write* write) {
    return (write->anonymous || data.device.identifier.empty()) && write->nexus != data.nexus &&
           write->start.order() > history.current->start.order() &&
           write->has_layout(data.results.plan.layout) && holds_block(write);
  };
  if (std::ranges::any_of(ledger.writes_anywhere(lba), is_later_write_by_alias)) return std::nullopt;
  if (const auto older = std::ranges::find_if(history.earlier, holds_block); older != history.earlier.end())
    return Difference{lba, Kind::older_version, history.current, *older};
  const bool unwritten = std::ranges::all_of(block, &check::Summary::unwritten);
  return Difference{.lba = lba,
                    .kind = unwritten ? Kind::never_written : Kind::other_data,
                    .current = history.current,
                    .content = block.front().content};
}

// Among many blocks that match nothing, one may match an old version by chance, if all that is kept is 16
// bits.
void discount_coincidences(std::vector<Difference>& differences) {
  const auto stale =
      static_cast<std::size_t>(std::ranges::count(differences, Kind::older_version, &Difference::kind));
  if (stale > 2 + differences.size() / 1024 || stale * 8 >= differences.size()) return;
  for (Difference& each : differences) {
    if (each.kind == Kind::older_version) each = {each.lba, Kind::other_data, each.current};
  }
}

}  // namespace

Comparison compare_with_writes(const Ledger& ledger, const ReadBack& data) {
  Comparison found;
  const check::Plan& plan = data.results.plan;
  const std::uint32_t per_block = plan.layout.intervals_per_block;
  for (const Ledger::History& history : ledger.histories(data.space, data.device.id, data.access.lbas())) {
    if (!history.current->has_layout(plan.layout)) continue;
    if (data.same_connection_only && history.current->connection != data.access.connection()) continue;
    for (pi::Lba lba{history.lbas.begin}; lba.value < history.lbas.end; lba = lba + 1) {
      const Block block =
          sound_block(data.results.intervals, (lba.value - data.access.lbas().begin) * per_block, per_block);
      if (block.empty() || data.access.raced().contains(lba.value)) continue;
      ++found.blocks;
      if (const auto difference = difference_of(ledger, history, data, lba, block))
        found.differences.push_back(*difference);
    }
  }
  if (!plan.hashes && plan.layout.tuple.guard_bits == 16) discount_coincidences(found.differences);
  if (found.differences.size() > limits::findings_per_command)
    found.differences.resize(limits::findings_per_command);
  return found;
}

void trace_other_data(const Ledger& ledger, std::vector<Difference>& differences) {
  struct Origin {
    const Write* write = nullptr;
    pi::Lba lba;
    bool is_ambiguous = false;  // As a fill pattern is.
  };
  std::unordered_map<std::uint64_t, Origin> origins;
  for (const Difference& each : differences) {
    if (each.kind == Kind::other_data) origins.try_emplace(each.content);
  }
  if (origins.empty()) return;
  for (const Write& write : ledger.writes()) {
    for (pi::Lba lba{write.lbas.begin}; lba.value < write.lbas.end; lba = lba + 1) {
      const auto found = origins.find(write.at(lba, 0).content);
      if (found == origins.end()) continue;
      Origin& origin = found->second;
      origin = {&write, lba, origin.is_ambiguous || (origin.write != nullptr && origin.lba != lba)};
    }
  }
  for (Difference& each : differences) {
    if (each.kind != Kind::other_data) continue;
    const Origin& origin = origins.at(each.content);
    if (origin.write == nullptr || origin.is_ambiguous) continue;
    each.returned = origin.write;
    each.written_to = origin.lba;
  }
}

}  // namespace t10pi::ledger
