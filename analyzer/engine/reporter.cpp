#include "engine/reporter.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

namespace t10pi::engine {
namespace {

constexpr FrameNumber frames_to_confirm = 512;

Result result_for(Severity severity) {
  if (severity == Severity::error) return Result::error;
  return severity == Severity::warning ? Result::warning : Result::note;
}

}  // namespace

void Reporter::report(Command& command, std::uint64_t unlisted_errors) {
  ++totals_.commands;
  totals_.intervals += command.intervals;
  totals_.escaped += command.escaped;
  totals_.unverified += command.unverified;
  for (const UnverifiedRun& run : command.unverified_runs) {
    totals_.unverified_by_reason.at(static_cast<std::size_t>(run.reason)) += run.count;
  }

  Result& result = command.result;
  if (command.intervals != 0) result = Result::good;
  if (command.unverified != 0) result = Result::unverified;
  const auto count = [&](Severity severity, std::uint64_t number) {
    if (number == 0) return;
    const std::array counters{&totals_.notes, &totals_.warnings, &totals_.errors};
    *counters[static_cast<std::size_t>(severity)] += number;
    result = std::max(result, result_for(severity));
  };
  for (const Finding& finding : command.findings) count(finding.severity, 1);
  for (const CommandFinding& finding : command.command_findings) count(finding.severity, 1);
  count(Severity::error, unlisted_errors);
  count(Severity::note, command.unlisted_findings - unlisted_errors);

  std::ranges::sort(command.diagnoses, {}, [](const Diagnosis& each) {
    return std::tuple{~each.findings, each.direction, each.cause};
  });
  std::ranges::sort(command.relies_on);
  command.relies_on.erase(std::ranges::unique(command.relies_on).begin(), command.relies_on.end());
  sink_.on_command_end(command);
}

void Reporter::report_unless_loss_follows(Command command, std::uint64_t unlisted_errors) {
  unconfirmed_.push_back({std::move(command), unlisted_errors});
}

void Reporter::on_loss() {
  note_gap();
  while (!unconfirmed_.empty()) {
    for (CommandFinding& finding : unconfirmed_.front().command.command_findings) {
      if (finding.kind != CommandFindingKind::stale_read) continue;
      finding.kind = CommandFindingKind::read_differs;
      finding.severity = Severity::warning;
      finding.message = fmt::format(
          "The read returned data older than the write in frame {}. That write may be lost, "
          "but so are frames of the capture, which may hide a later write.",
          finding.related_frame);
    }
    report_oldest();
  }
}

void Reporter::confirm_until(FrameNumber frame) {
  while (!unconfirmed_.empty() && frame - unconfirmed_.front().command.end.frame > frames_to_confirm)
    report_oldest();
}

void Reporter::report_oldest() {
  report(unconfirmed_.front().command, unconfirmed_.front().unlisted_errors);
  unconfirmed_.pop_front();
}

}  // namespace t10pi::engine
