#include "judge/read_back.h"

#include <fmt/core.h>

#include <algorithm>

namespace t10pi::judge {
namespace {

using events::Command;
using events::CommandFinding;
using events::CommandFindingKind;
using events::Severity;
using ledger::Difference;
using Kind = Difference::Kind;

std::string what_came_back(const Difference& first, bool has_pi) {
  const FrameNumber written = first.current->start.frame;
  switch (first.kind) {
    case Kind::older_version:
      return fmt::format(
          "returned the data written in frame {}, although the write in frame {} was acknowledged since: "
          "that write was lost, or a cache is stale",
          first.returned->start.frame, written);
    case Kind::never_written:
      return fmt::format(
          "shows it as never written, although the write in frame {} was acknowledged: that write was lost",
          written);
    case Kind::other_app_tag:
    case Kind::other_ref_tag:
      return fmt::format(
          "has the data of the write in frame {}, but another {} tag. The host owns that tag (ATO), so the "
          "device must keep it",
          written, first.kind == Kind::other_app_tag ? "application" : "reference");
    case Kind::other_data: break;
  }
  if (first.written_to)
    return fmt::format(
        "returned the data written to LBA {} in frame {}, not that of the write in frame {}: a read or write "
        "went to the wrong place",
        first.written_to->value, first.returned->start.frame, written);
  if (!has_pi)
    return fmt::format("does not have the data of the write in frame {}, nor of any other in the capture",
                       written);
  return fmt::format(
      "has valid PI, but not the data of the write in frame {}. Unless a path that was not captured wrote "
      "there, a read or write went to the wrong place",
      written);
}

void report_run(std::span<const Difference> run, bool has_pi, Command& read) {
  const Difference& first = run.front();
  const std::string blocks = run.size() == 1
                                 ? fmt::format("LBA {}", first.lba.value)
                                 : fmt::format("LBAs {} to {}", first.lba.value, run.back().lba.value);
  CommandFindingKind kind =
      first.kind >= Kind::other_app_tag ? CommandFindingKind::tags_changed : CommandFindingKind::stale_read;
  if (first.kind == Kind::other_data) kind = CommandFindingKind::read_differs;
  CommandFinding finding{
      .kind = kind,
      .severity = kind == CommandFindingKind::read_differs && has_pi ? Severity::warning : Severity::error,
      .frame = read.end.frame,
      .related_command = first.current->command,
      .related_frame = first.current->start.frame,
      .message = fmt::format("The read of {} in frame {} {}. Look at the target's side.", blocks,
                             read.start.frame, what_came_back(first, has_pi))};
  for (const Difference& each : run) {
    finding.lba = each.lba;
    read.command_findings.push_back(finding);
  }
  read.relies_on.push_back(first.current->command);
  if (first.returned != nullptr) read.relies_on.push_back(first.returned->command);
}

bool ends_run(const Difference& one, const Difference& next) {
  return next.lba != one.lba + 1 || next.kind != one.kind || next.current != one.current ||
         next.returned != one.returned || (one.written_to && next.written_to != *one.written_to + 1);
}

}  // namespace

Effect effect_of_write(const block::Request& request, const Evidence& evidence, const Premises& premises) {
  using block::Operation;
  const block::Reply& reply = evidence.reply;
  if (!premises.bear_out(Claim::effect)) return Effect::unknown;
  const bool compares = request.operation == Operation::compare_and_write;
  // A backing store's error may come back under any sense key, so only an untouched buffer proves a refusal.
  const bool took_nothing = reply.turned_away || evidence.transfer(events::Direction::write).reached == 0;
  if ((reply.refused() && took_nothing) || (compares && reply.miscompared)) return Effect::none;
  const bool stores_its_data =
      compares || request.operation == Operation::write || request.operation == Operation::write_zeroes;
  if (!stores_its_data || request.lbas().size() != request.blocks) return Effect::unknown;
  if (reply.rejected() || reply.refused()) return Effect::maybe_stored;
  return reply.succeeded() ? Effect::stored : Effect::unknown;
}

void judge_differences(std::span<const Difference> differences, bool has_pi, Command& read) {
  for (auto first = differences.begin(); first != differences.end();) {
    auto last = std::adjacent_find(first, differences.end(), ends_run);
    if (last != differences.end()) ++last;
    report_run({first, last}, has_pi, read);
    first = last;
  }
}

void weigh_differences(const Premises& premises, Command& read) {
  const auto is_difference = [](const CommandFinding& finding) { return finding.related_command != 0; };
  const Ruling ruling = premises.weigh(Claim::stale_read);
  if (ruling.kind == Ruling::Kind::drop) std::erase_if(read.command_findings, is_difference);
  if (ruling.kind != Ruling::Kind::lower) return;
  for (CommandFinding& finding : read.command_findings) {
    if (!is_difference(finding) || finding.severity != Severity::error) continue;
    const std::string_view what =
        finding.kind == CommandFindingKind::stale_read ? "data older than" : "something other than";
    finding.kind = CommandFindingKind::read_differs;
    finding.severity = Severity::warning;
    finding.message =
        fmt::format("The read returned {} the write in frame {}. That write may be lost, but {}.", what,
                    finding.related_frame, ruling.doubt);
  }
}

void cite_erasure(const ledger::Recent& recent, Range lbas, Command& read) {
  if (!read.findings.empty())
    lbas = block::Extent{read.findings.front().lba,
                         read.findings.back().lba.value - read.findings.front().lba.value + 1}
               .lbas();
  const ledger::Recent::Erasure* erasure = recent.erasure_of(lbas);
  if (erasure == nullptr) return;
  const std::string sentence = fmt::format(
      " Command {}, {} in frame {}, had discarded blocks here; the target may have dropped their data and "
      "kept their PI.",
      erasure->number, erasure->name, erasure->frame);
  if (!read.diagnoses.empty()) {
    read.diagnoses.front().evidence += sentence;
  } else {
    for (CommandFinding& finding : read.command_findings) {
      if (finding.kind == CommandFindingKind::device_reported) finding.message += sentence;
    }
  }
  read.relies_on.push_back(erasure->number);
}

}  // namespace t10pi::judge
