#include "engine/verdicts.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/plural.h"
#include "pi/check.h"

namespace t10pi::engine {
namespace {

constexpr std::uint8_t guard_failed = 1;  // ASCQs of ASC 10h.
constexpr std::uint8_t app_tag_failed = 2;
constexpr std::uint8_t ref_tag_failed = 3;

bool device_had_to_catch(const Finding& finding, const Command& command, const SentData& sent) {
  if (finding.direction != Direction::write || finding.severity != Severity::error) return false;
  const pi::ProtectCode& code = pi::protect_codes.at(command.protect.value_or(0));
  switch (finding.field) {
    case Field::guard: return code.guard == pi::Duty::must && sent.checks.guard != false;
    case Field::ref_tag: return code.ref_tag == pi::Duty::must && sent.checks.ref_tag != false;
    case Field::app_tag: return sent.requires_app_tags && sent.checks.app_tag != false;
    case Field::block_crc: return true;
  }
  return false;
}

CommandFinding finding_for(const Command& command, CommandFindingKind kind, Severity severity,
                           std::string message) {
  return {.kind = kind,
          .severity = severity,
          .direction = command.direction.value_or(Direction::read),
          .lba = command.lba,
          .frame = command.end.frame,
          .message = std::move(message)};
}

void judge_acceptance(Command& command, const SentData& sent) {
  if (!sent.is_whole || !sent.device_must_check) return;
  const auto missed = static_cast<std::uint64_t>(std::ranges::count_if(
      command.findings, [&](const Finding& finding) { return device_had_to_catch(finding, command, sent); }));
  if (missed == 0) return;
  command.command_findings.push_back(finding_for(
      command, CommandFindingKind::accepted_bad_data, Severity::error,
      fmt::format(
          "The device answered GOOD despite {} that it had to check{}. Find out why the target does not "
          "verify what it is sent.",
          counted(missed, "wrong field"), command.tape ? ", though a deferred error may follow" : "")));
}

bool we_checked_the_same(const Command& command, const SentData& sent) {
  const scsi::Sense& sense = *command.sense;
  if (!sent.is_whole || sent.reads_medium || sense.deferred || !command.findings.empty()) return false;
  // Unless NO_PI_CHK says so, a device need not honour escapes in data-out.
  if (command.escaped != 0 && sent.checks.honours_write_escapes != true) return false;
  return sense.ascq == guard_failed || (sense.ascq == app_tag_failed && sent.compared_app_tags) ||
         (sense.ascq == ref_tag_failed && sent.compared_ref_tags);
}

std::string_view why_good_data_was_rejected(const Command& command) {
  if (command.escaped != 0) return "It may be ignoring the escape value; update its firmware.";
  if (command.sense->ascq == app_tag_failed && command.tags && command.tags->app_tag_mask != 0xFFFF) {
    return "The tags agree under the mask, so its checker may be applying the mask to one side only.";
  }
  return "It was damaged after the capture point, or the target's checker is wrong; capture nearer the "
         "target.";
}

std::string_view what_the_report_means(const Command& command, bool agrees) {
  const scsi::Sense& sense = *command.sense;
  if (sense.deferred) return "The error is deferred: it is about an earlier command.";
  if (agrees) return "That agrees with the capture.";
  if (!command.findings.empty()) return "The protect code waives that check, but the PI is indeed wrong.";
  if (command.escaped != 0 && command.direction == Direction::write) {
    return "The data has escaped intervals, which some devices check all the same in data-out.";
  }
  if (command.escaped != 0)
    return "The data has escaped intervals; if those are meant, the device ignores the escape.";
  if (command.direction == Direction::write)
    return "The capture cannot tell whether the data sent was at fault.";
  if (sense.ascq == ref_tag_failed && command.tags) {
    return "The blocks may have been written under another tag scheme: read with the writer's tags.";
  }
  return "The fault is in what is stored: look at the target, or at an earlier write.";
}

void judge_rejection(Command& command, const SentData& sent) {
  const scsi::Sense& sense = *command.sense;
  // On tape, INFORMATION is a residual.
  const auto sense_lba =
      sense.information && !command.tape ? std::optional(pi::Lba{*sense.information}) : std::nullopt;
  const std::string report =
      scsi::describe(sense) + (sense_lba ? fmt::format(" at LBA {}", sense_lba->value) : "");
  const bool agrees = !sense.deferred && std::ranges::any_of(command.findings, [](const Finding& finding) {
    return finding.severity == Severity::error;
  });

  CommandFinding finding =
      we_checked_the_same(command, sent)
          ? finding_for(command, CommandFindingKind::rejected_good_data, Severity::warning,
                        fmt::format("The data is good where it was captured, yet the device reported {}. {}",
                                    report, why_good_data_was_rejected(command)))
          : finding_for(
                command, CommandFindingKind::device_reported, agrees ? Severity::note : Severity::warning,
                fmt::format("The device reported {}. {}", report, what_the_report_means(command, agrees)));
  finding.sense_lba = sense_lba;
  command.command_findings.push_back(std::move(finding));
}

}  // namespace

void add_verdict(Command& command, const SentData& sent) {
  if (command.status == scsi::status_good) judge_acceptance(command, sent);
  if (command.sense && command.sense->is_protection_error()) judge_rejection(command, sent);
}

}  // namespace t10pi::engine
