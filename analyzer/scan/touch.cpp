#include "scan/touch.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>

namespace t10pi::scan {
namespace {

using events::Effect;
using events::Result;

constexpr std::size_t most_guards = 64;

Result result_of(events::Severity severity) {
  if (severity == events::Severity::note) return Result::note;
  return severity == events::Severity::warning ? Result::warning : Result::error;
}

void add_remark(BlockEvent& event, Result result, std::string_view remark) {
  event.result = std::max(event.result, result);
  if (event.remark.find(remark) == std::string::npos)
    event.remark.append(event.remark.empty() ? "" : "; ").append(remark);
}

void add_findings(BlockEvent& event, const events::Command& command, Range lbas) {
  using enum events::CommandFindingKind;
  bool fails_here = false;
  for (const events::Finding& finding : command.findings) {
    if (!lbas.contains(finding.lba.value)) continue;
    fails_here = true;
    const bool explained = finding.cause != causes::Cause::unknown;
    add_remark(event, result_of(finding.severity),
               fmt::format("wrong {}{}", title(finding.field),
                           explained ? fmt::format(" ({})", name(finding.cause)) : ""));
  }
  for (const events::CommandFinding& finding : command.command_findings) {
    const bool of_one_block = finding.kind == stale_read || finding.kind == read_differs;
    const bool of_failing_blocks =
        !command.findings.empty() && (finding.kind == accepted_bad_data || finding.kind == device_reported);
    if (of_one_block && !(finding.lba && lbas.contains(finding.lba->value))) continue;
    if (of_failing_blocks && !fails_here) continue;
    add_remark(event, result_of(finding.severity), title(finding.kind));
  }
}

}  // namespace

std::vector<Range> touched_blocks(const events::Command& command) {
  if (command.tape || command.effect == Effect::none || command.effect == Effect::unknown) return {};
  if (!command.extents.empty()) return command.extents;
  if (!command.erased.empty() || !command.lba) return command.erased;
  const std::uint64_t first = command.lba->value;
  return {{first, first + std::min(command.blocks.value_or(0), ~first)}};
}

bool touches(const events::Command& command, Range lbas) {
  return std::ranges::any_of(touched_blocks(command), [&](Range own) { return !own.overlap(lbas).empty(); });
}

bool may_touch(const events::Command& command, Range lbas) {
  if (command.tape) return false;
  if (!command.lba || command.blocks.value_or(0) == 0) return true;
  return command.lba->value < lbas.end &&
         lbas.begin - std::min(lbas.begin, command.lba->value) < *command.blocks;
}

void BlockWatch::on_interval(const events::Command& command, const events::Interval& interval) {
  Seen& seen = open_[command.number];
  seen.guard_digits = interval.format.guard_bits / 4;
  // COMPARE AND WRITE sends each block twice, and the later is the one that is stored.
  const auto keep = [&](Guards& guards) {
    guards.insert_or_assign({interval.lba, interval.interval}, Guard{interval.tuple.guard, interval.escaped});
    if (guards.size() > most_guards) guards.erase(std::prev(guards.end()));
  };
  if (lbas_.contains(interval.lba.value)) {
    keep(seen.watched);
    ++seen.count;
  }
  if (interval.lba == command.lba) keep(seen.of_first_block);
  seen.other_blocks |= interval.lba != command.lba;
}

std::optional<BlockEvent> BlockWatch::on_command_end(const events::Command& command) {
  auto entry = open_.extract(command.number);
  if (!touches(command, lbas_)) return std::nullopt;
  Seen seen = entry ? std::move(entry.mapped()) : Seen{};
  if (command.data_in_doubt && command.intervals == 0) seen = {};

  // WRITE SAME sends one block that stands for all.
  const bool one_for_all = !seen.of_first_block.empty() && !seen.other_blocks && command.unverified == 0 &&
                           command.effect != Effect::read && command.transfer_length != 0 &&
                           command.blocks != 1U;
  const Guards& guards = one_for_all ? seen.of_first_block : seen.watched;

  BlockEvent event{command.number, command.start, command.name, command.effect, command.status_text()};
  event.succeeded = command.status == scsi::status_good;
  event.guard_digits = seen.guard_digits;
  for (const Guard& guard : guards | std::views::values) event.guards.push_back(guard.value);
  if (!guards.empty()) event.result = Result::good;
  if (!guards.empty() && std::ranges::all_of(guards | std::views::values, &Guard::escaped))
    add_remark(event, Result::good, "escaped, so not checked");
  // Which blocks an unverified run holds is not known, so it counts unless all that are watched came whole.
  const std::uint64_t blocks = touched_blocks(command).front().overlap(lbas_).size();
  const std::uint64_t all_intervals = command.intervals + command.unverified;
  const std::uint64_t per_block = all_intervals / std::max<std::uint64_t>(command.blocks.value_or(1), 1);
  if (!command.unverified_runs.empty() && seen.count / std::max<std::uint64_t>(per_block, 1) < blocks)
    add_remark(event, Result::unverified, title(command.unverified_runs.front().reason));
  add_findings(event, command, one_for_all ? Range{command.lba->value, command.lba->value + 1} : lbas_);
  return event;
}

}  // namespace t10pi::scan
