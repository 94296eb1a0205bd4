#include "engine/reporter.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "base/limits.h"
#include "judge/read_back.h"

namespace t10pi::engine {
namespace {

using events::Result;
using events::Severity;

constexpr std::uint64_t frames_to_confirm = 512;

Result result_for(Severity severity) {
  if (severity == Severity::error) return Result::error;
  return severity == Severity::warning ? Result::warning : Result::note;
}

}  // namespace

void Reporter::report(events::Command& command) {
  ++totals_.commands;
  totals_.intervals += command.intervals;
  totals_.compared += command.compared;
  totals_.refused_for_pi += command.refused_for_pi;
  totals_.escaped += command.escaped;
  totals_.unprotected_commands += command.moved_bare_data;
  for (const events::UnverifiedRun& run : command.unverified_runs)
    totals_.add_unverified(run.reason, run.count);

  Result& result = command.result;
  if (command.intervals != 0) result = Result::good;
  if (command.unverified != 0) result = Result::unverified;
  const auto count = [&](Severity severity, std::uint64_t number) {
    if (number == 0) return;
    const std::array counters{&totals_.notes, &totals_.warnings, &totals_.errors};
    *counters[static_cast<std::size_t>(severity)] += number;
    result = std::max(result, result_for(severity));
  };
  for (const events::Finding& finding : command.findings) count(finding.severity, 1);
  for (const events::CommandFinding& finding : command.command_findings) count(finding.severity, 1);
  count(Severity::error, command.unlisted_errors);
  count(Severity::note, command.unlisted_findings - command.unlisted_errors);

  std::ranges::sort(command.diagnoses, {}, [](const events::Diagnosis& each) {
    return std::tuple{~each.findings, each.direction, each.cause};
  });
  std::ranges::sort(command.relies_on);
  command.relies_on.erase(std::ranges::unique(command.relies_on).begin(), command.relies_on.end());
  sink_.on_command_end(command);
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

void Reporter::on_loss() {
  judge::Premises premises;
  premises.doubt(judge::Premise::sole_author, judge::lost_frames_may_hide_a_write);
  for (Unconfirmed& each : unconfirmed_) judge::judge_again(premises, each.read);
  finish();
}

void Reporter::on_frame() {
  ++totals_.packets;
  while (!unconfirmed_.empty() && totals_.packets - unconfirmed_.front().since > frames_to_confirm)
    report_oldest();
}

void Reporter::finish() {
  while (!unconfirmed_.empty()) report_oldest();
}

void Reporter::report_oldest() {
  report(unconfirmed_.front().read);
  unconfirmed_.pop_front();
}

}  // namespace t10pi::engine
