#include "engine/reporter.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "base/limits.h"

namespace t10pi::engine {
namespace {

using events::Result;

// Gives the command its result, and puts its lists in order. Returns its findings by severity.
std::array<std::uint64_t, 3> complete(events::Command& command) {
  std::array<std::uint64_t, 3> counts{command.unlisted_findings - command.unlisted_errors, 0,
                                      command.unlisted_errors};
  for (const events::Finding& finding : command.findings)
    ++counts.at(static_cast<std::size_t>(finding.severity));
  for (const events::CommandFinding& finding : command.command_findings)
    ++counts.at(static_cast<std::size_t>(finding.severity));
  const auto [notes, warnings, errors] = counts;

  command.result = command.intervals + command.compared != 0 ? Result::good : Result::no_pi;
  if (command.unverified != 0) command.result = Result::unverified;
  if (notes != 0) command.result = Result::note;
  if (warnings != 0) command.result = Result::warning;
  if (errors != 0) command.result = Result::error;

  std::ranges::sort(command.diagnoses, {}, [](const events::Diagnosis& each) {
    return std::tuple{~each.findings, each.direction, each.cause};
  });
  std::ranges::sort(command.relies_on);
  command.relies_on.erase(std::ranges::unique(command.relies_on).begin(), command.relies_on.end());
  return counts;
}

}  // namespace

void Reporter::report(events::Command& command) {
  const auto [notes, warnings, errors] = complete(command);
  totals_.notes += notes;
  totals_.warnings += warnings;
  totals_.errors += errors;
  ++totals_.commands;
  totals_.intervals += command.intervals;
  totals_.escaped += command.escaped;
  totals_.compared += command.compared;
  totals_.refused_for_pi += command.refused_for_pi;
  totals_.unprotected_commands += command.moved_bare_data;
  for (const events::UnverifiedRun& run : command.unverified_runs)
    totals_.add_unverified(run.reason, run.count);
  sink_.on_command_end(command);
}

void Reporter::report_pending(events::Command& command) {
  complete(command);
  sink_.on_command_pending(command);
}

void Reporter::warn_of_limits(Moment now) {
  if (std::exchange(warned_of_limits_, true)) return;
  sink_.on_warning(
      {WarningKind::limit_reached, now,
       fmt::format("Some data is not checked: the limits are {} MiB for a transfer, {} MiB for an interval, "
                   "and {} MiB kept for outstanding commands.",
                   limits::transfer_bytes / limits::mebibyte, limits::interval_bytes / limits::mebibyte,
                   limits::open_command_bytes / limits::mebibyte)});
}

}  // namespace t10pi::engine
