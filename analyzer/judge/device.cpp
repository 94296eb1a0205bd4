#include "judge/device.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/plural.h"

namespace t10pi::judge {
namespace {

using About = block::Complaint::About;
using events::Command;
using events::CommandFinding;
using events::CommandFindingKind;
using events::Direction;
using events::Field;
using events::Finding;
using events::Severity;

bool device_had_to_catch(const Finding& finding, const SentData& sent) {
  if (finding.direction != Direction::write || finding.severity != Severity::error) return false;
  switch (finding.field) {
    case Field::guard:
    case Field::block_crc: return sent.must_catch.guard;
    case Field::app_tag: return sent.must_catch.app_tag;
    case Field::ref_tag: return sent.must_catch.ref_tag;
    case Field::storage_tag: return sent.must_catch.storage_tag;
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
  const auto missed = static_cast<std::uint64_t>(std::ranges::count_if(
      command.findings, [&](const Finding& finding) { return device_had_to_catch(finding, sent); }));
  if (missed == 0) return;
  command.command_findings.push_back(finding_for(
      command, CommandFindingKind::accepted_bad_data, Severity::error,
      fmt::format(
          "The device answered GOOD despite {} that it had to check{}. Find out why the target does not "
          "verify what it is sent.",
          counted(missed, "wrong field"), command.tape ? ", though a deferred error may follow" : "")));
}

bool we_checked_the_same(const block::Complaint& complaint, const Command& command, const SentData& sent) {
  if (sent.reads_medium || complaint.deferred || !command.findings.empty()) return false;
  if (command.escaped != 0 && !sent.honours_escapes) return false;
  switch (complaint.about) {
    case About::guard: return sent.compared.guard;
    case About::app_tag: return sent.compared.app_tag;
    case About::ref_tag: return sent.compared.ref_tag;
    case About::storage_tag: return sent.compared.storage_tag;
    case About::other: break;
  }
  return false;
}

std::string_view why_good_data_was_rejected(const block::Complaint& complaint, const Command& command) {
  if (command.tape)
    return "The drive's checker may expect the other byte order, as is usual where every block fails; else "
           "the data was damaged after the capture point.";
  if (command.escaped != 0) return "It may be ignoring the escape value; update its firmware.";
  if (complaint.about == About::app_tag && command.tags && command.tags->app_tag_mask != 0xFFFF) {
    return "The tags agree under the mask, so its checker may be applying the mask to one side only.";
  }
  return "It was damaged after the capture point, or the target's checker is wrong; capture nearer the "
         "target.";
}

std::string_view what_the_report_means(const block::Complaint& complaint, const Command& command,
                                       bool agrees) {
  if (complaint.deferred) return "The error is deferred: it is about an earlier command.";
  if (agrees) return "That agrees with the capture.";
  if (!command.findings.empty()) return "The protect code waives that check, but the PI is indeed wrong.";
  if (command.escaped != 0 && command.direction == Direction::write) {
    return "The data has escaped intervals, which some devices check all the same in data-out.";
  }
  if (command.escaped != 0)
    return "The data has escaped intervals; if those are meant, the device ignores the escape.";
  if (command.direction == Direction::write)
    return "The capture cannot tell whether the data sent was at fault.";
  if (complaint.about == About::ref_tag && command.tags) {
    return "The blocks may have been written under another tag scheme: read with the writer's tags.";
  }
  return "The fault is in what is stored: look at the target, or at an earlier write.";
}

void judge_rejection(const block::Reply& reply, const SentData& sent, const Premises& premises,
                     Command& command) {
  const block::Complaint& complaint = *reply.complaint;
  const Severity severity = reply.succeeded() ? Severity::warning : Severity::error;
  const auto sense_lba = command.tape ? std::nullopt : complaint.lba;  // On tape, it is a residual.
  const std::string report = complaint.text + (sense_lba ? fmt::format(" at LBA {}", sense_lba->value) : "");
  const bool agrees =
      !complaint.deferred && std::ranges::any_of(command.findings, [](const Finding& finding) {
        return finding.severity == Severity::error;
      });

  CommandFinding finding =
      premises.bear_out(Claim::rejected_good_data) && we_checked_the_same(complaint, command, sent)
          ? finding_for(command, CommandFindingKind::rejected_good_data, severity,
                        fmt::format("The data is good where it was captured, yet the device reported {}. {}",
                                    report, why_good_data_was_rejected(complaint, command)))
          : finding_for(command, CommandFindingKind::device_reported, agrees ? Severity::note : severity,
                        fmt::format("The device reported {}. {}", report,
                                    what_the_report_means(complaint, command, agrees)));
  finding.sense_lba = sense_lba;
  command.command_findings.push_back(std::move(finding));
}

}  // namespace

SentData sent_data(const block::Request& request, const check::Results* results,
                   const scsi::DeviceChecks& checks, bool requires_app_tags) {
  if (results == nullptr) return {};
  const pi::Duties& duties = request.duties;
  // Under a storage tag of unknown size, part of the reference tag is not compared.
  const bool hides_high_bits = results->plan.layout.tuple.storage_tag_bits != 0 &&
                               results->plan.segments.front().storage_tag.mask == 0;
  return {.must_catch = {.guard = duties.guard == pi::Duty::must && checks.guard != false,
                         .app_tag = (duties.app_tag == pi::Duty::must || requires_app_tags) &&
                                    checks.app_tag != false,
                         .ref_tag = duties.ref_tag == pi::Duty::must && checks.ref_tag != false,
                         .storage_tag = duties.storage_tag == pi::Duty::must},
          .compared = {.guard = true,
                       .app_tag = results->app_tags_compared == results->checked(),
                       .ref_tag = results->plan.compares_ref_tags() && !hides_high_bits,
                       .storage_tag = results->plan.segments.front().storage_tag.mask != 0},
          .reads_medium = request.reads_medium(),
          // Unless NO_PI_CHK says so, a device need not honour escapes in data-out.
          .honours_escapes = request.always_tagged || checks.honours_write_escapes == true};
}

void judge_device(const block::Reply& reply, const SentData& sent, const Premises& premises,
                  Command& command) {
  if (reply.ending == block::Ending::good && premises.bear_out(Claim::accepted_bad_data))
    judge_acceptance(command, sent);
  if (reply.complaint) judge_rejection(reply, sent, premises, command);
}

void judge_violation(const plan::Violation& violation, const block::Reply& reply, const Premises& premises,
                     Command& command) {
  const bool has_answer = reply.has_status() && premises.bear_out(Claim::reply);
  using Blame = plan::Violation::Blame;
  const Ruling ruling = premises.weigh(Claim::violation);
  Severity severity = Severity::warning;
  std::string outcome = "The device rightly refused it";
  if (!has_answer) {
    outcome = "The device's answer is not in the capture";
  } else if (reply.succeeded() && violation.blame == Blame::silence && reply.overflowed) {
    outcome = "The device reported the overflow, as it must";
  } else if (reply.succeeded() && violation.blame == Blame::none) {
    outcome = "The device accepted it";
  } else if (reply.succeeded() && ruling.kind != Ruling::Kind::claim) {
    outcome = fmt::format("The device accepted it, but {}", ruling.doubt);
  } else if (reply.succeeded()) {
    outcome = "The device accepted it, and should not have";
    severity = Severity::error;
  }
  command.command_findings.push_back(
      finding_for(command, violation.kind, severity, fmt::format("{}. {}.", violation.what, outcome)));
}

}  // namespace t10pi::judge
