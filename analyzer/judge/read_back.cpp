#include "judge/read_back.h"

#include <fmt/core.h>

#include <algorithm>

namespace t10pi::judge {
namespace {

using events::Command;
using events::CommandFinding;
using events::CommandFindingKind;
using events::Direction;
using events::Severity;
using ledger::Difference;

std::string message_for(std::span<const Difference> run, FrameNumber read_frame) {
  const Difference& first = run.front();
  const std::string blocks = run.size() == 1
                                 ? fmt::format("LBA {}", first.lba.value)
                                 : fmt::format("LBAs {} to {}", first.lba.value, run.back().lba.value);
  if (first.returned != nullptr) {
    return fmt::format(
        "The read of {} in frame {} returned the data written in frame {}, although the write in frame {} "
        "was acknowledged since: that write was lost, or a cache is stale. Look at the target's side.",
        blocks, read_frame, first.returned->frame, first.current->frame);
  }
  return fmt::format(
      "The read of {} in frame {} has valid PI, but not the data of the write in frame {}. Unless a path "
      "that was not captured wrote there, a read or write went to the wrong place. Look at the target's "
      "side.",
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

Effect effect_of_write(const block::Request& request, const block::Reply& reply, const Premises& premises) {
  if (!premises.bear_out(Claim::effect)) return Effect::unknown;
  const bool compares = request.operation == block::Operation::compare_and_write;
  if (reply.refused() || (compares && reply.miscompared)) return Effect::none;
  const bool stores_its_data = compares || request.operation == block::Operation::write;
  if (!stores_its_data || request.lbas().size() != request.blocks) return Effect::unknown;
  if (reply.rejected()) return Effect::maybe_stored;
  return reply.succeeded() ? Effect::stored : Effect::unknown;
}

void judge_again(const Premises& premises, Command& read) {
  const Ruling ruling = premises.weigh(Claim::stale_read);
  if (ruling.kind == Ruling::Kind::claim) return;
  for (CommandFinding& finding : read.command_findings) {
    if (finding.kind != CommandFindingKind::stale_read) continue;
    finding.kind = CommandFindingKind::read_differs;
    finding.severity = Severity::warning;
    finding.message = fmt::format(
        "The read returned data older than the write in frame {}. That write may be lost, but {}.",
        finding.related_frame, ruling.doubt);
  }
}

void judge_differences(std::span<const Difference> differences, const Premises& premises, Command& read) {
  if (differences.empty() || !premises.bear_out(Claim::read_differs)) return;
  for (auto first = differences.begin(); first != differences.end();) {
    auto last =
        std::adjacent_find(first, differences.end(), [](const Difference& one, const Difference& next) {
          return next.lba != one.lba + 1 || next.current != one.current || next.returned != one.returned;
        });
    if (last != differences.end()) ++last;
    report_run({first, last}, read);
    first = last;
  }
  judge_again(premises, read);
}

}  // namespace t10pi::judge
