#include "engine/read_after_write.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/limits.h"

namespace t10pi::engine {
namespace {

using Guards = std::span<const causes::IndexedGuard>;

struct Difference {
  pi::Lba lba;
  const Ledger::Write* current;
  const Ledger::Write* returned;  // Null if no write matches.
};

// The guards of one block; empty unless all its intervals were captured and valid.
Guards valid_block(Guards guards, std::uint64_t first_index, std::uint32_t count) {
  const bool in_place = first_index < guards.size() && guards[first_index].index == first_index;
  const auto first = in_place
                         ? guards.begin() + static_cast<std::ptrdiff_t>(first_index)
                         : std::ranges::lower_bound(guards, first_index, {}, &causes::IndexedGuard::index);
  if (guards.end() - first < count) return {};
  const Guards block(first, count);
  const bool whole = block.front().index == first_index && block.back().index == first_index + count - 1;
  return whole && std::ranges::all_of(block, &causes::IndexedGuard::valid) ? block : Guards{};
}

void find_differences(const Ledger::History& history, const ReadBack& data, const Command& read,
                      std::vector<Difference>& differences) {
  const std::uint32_t per_block = history.current->intervals_per_block;
  for (pi::Lba lba{history.lbas.begin}; lba.value < history.lbas.end; lba = lba + 1) {
    const Guards block = valid_block(data.guards, (lba.value - read.lba->value) * per_block, per_block);
    const auto holds_block = [&](const Ledger::Write* write) {
      return std::ranges::equal(block, write->guards_of(lba), {}, &causes::IndexedGuard::guard);
    };
    if (block.empty() || holds_block(history.current) || data.access.raced().contains(lba.value) ||
        std::ranges::any_of(history.rejected_since, holds_block)) {
      continue;
    }
    // Without identifiers, another login may have reached this very unit under another name.
    const auto is_later_write_by_alias = [&](const Ledger::Write* write) {
      return (write->anonymous || data.device.identifier.empty()) && write->nexus != read.nexus &&
             write->frame > history.current->frame && write->intervals_per_block == per_block &&
             holds_block(write);
    };
    if (std::ranges::any_of(data.ledger.writes_anywhere(lba), is_later_write_by_alias)) continue;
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

std::string message_for(std::span<const Difference> run, FrameNumber read_frame) {
  const Difference& first = run.front();
  const std::string blocks = run.size() == 1
                                 ? fmt::format("LBA {}", first.lba.value)
                                 : fmt::format("LBAs {} to {}", first.lba.value, run.back().lba.value);
  if (first.returned != nullptr) {
    return fmt::format(
        "The read of {} in frame {} returned the data written in frame {}, although the write in frame {} "
        "was "
        "acknowledged since: that write was lost, or a cache is stale. Look at the target's side.",
        blocks, read_frame, first.returned->frame, first.current->frame);
  }
  return fmt::format(
      "The read of {} in frame {} has valid PI, but not the data of the write in frame {}. Unless a path "
      "that was "
      "not captured wrote there, a read or write went to the wrong place. Look at the target's side.",
      blocks, read_frame, first.current->frame);
}

void report_run(std::span<const Difference> run, Command& read) {
  const Difference& first = run.front();
  const bool stale = first.returned != nullptr;
  CommandFinding finding{.kind = stale ? CommandFindingKind::stale_read : CommandFindingKind::read_differs,
                         .severity = stale ? Severity::error : Severity::warning,
                         .direction = Direction::read,
                         .frame = read.end.frame,
                         .related_command = first.current->command,
                         .related_frame = first.current->frame,
                         .message = message_for(run, read.start.frame)};
  for (const Difference& each : run) {
    finding.lba = each.lba;
    read.command_findings.push_back(finding);
  }
  read.relies_on.push_back(first.current->command);
  if (stale) read.relies_on.push_back(first.returned->command);
}

}  // namespace

void compare_with_writes(const ReadBack& data, Command& read) {
  std::vector<Difference> differences;
  for (const Ledger::History& history :
       data.ledger.histories(data.space, data.device.id, data.access.lbas())) {
    if (history.current->intervals_per_block == data.intervals_per_block)
      find_differences(history, data, read, differences);
  }
  discount_coincidences(differences);
  if (differences.size() > limits::findings_per_command) differences.resize(limits::findings_per_command);

  for (auto first = differences.begin(); first != differences.end();) {
    auto last =
        std::adjacent_find(first, differences.end(), [](const Difference& one, const Difference& next) {
          return next.lba != one.lba + 1 || next.current != one.current || next.returned != one.returned;
        });
    if (last != differences.end()) ++last;
    report_run({first, last}, read);
    first = last;
  }
}

}  // namespace t10pi::engine
