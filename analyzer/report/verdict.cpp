#include "report/verdict.h"

#include <fmt/core.h>

#include <algorithm>

#include "report/safe_text.h"
#include "report/wording.h"

namespace t10pi::report {
namespace {

Judgement inconclusive(std::string_view reason, std::string summary, std::string_view advice) {
  return {Verdict::inconclusive, reason, std::move(summary), std::string(advice)};
}

template <typename Predicate>
bool any_unit(const CaptureReport& report, Predicate predicate) {
  return std::ranges::any_of(report.units, [&](const auto& entry) { return predicate(entry.second.unit); });
}

template <typename Predicate>
bool any_device(const CaptureReport& report, Predicate predicate) {
  return std::ranges::any_of(report.devices, [&](const auto& entry) { return predicate(entry.second); });
}

// Nothing was verified, although there may well have been something to verify.
std::optional<Judgement> explain_blindness(const CaptureReport& report) {
  const events::Totals& totals = report.totals;
  if (totals.unverified != 0) {
    const auto& counts = totals.unverified_by_reason;
    const auto reason =
        static_cast<events::UnverifiedReason>(std::ranges::max_element(counts) - counts.begin());
    return inconclusive("all_unverified",
                        fmt::format("Nothing could be verified: {} unverified ({}).",
                                    counted(totals.unverified, interval_noun(report)), title(reason)),
                        advice(reason));
  }
  if (totals.commands != 0) return std::nullopt;
  if (totals.bytes_without_command != 0) {
    return inconclusive("no_commands", "The capture holds SCSI data, but none of its commands.",
                        "Capture both directions of the link, and start before the I/O does.");
  }
  if (report.warning_count(WarningKind::snap_length) != 0) {
    return inconclusive("frames_cut", "The snap length cut the frames too short to show any SCSI command.",
                        advice(events::UnverifiedReason::snap_length));
  }
  const auto unreadable = std::ranges::find(report.warnings, WarningKind::unreadable_frame, &Warning::kind);
  if (unreadable != report.warnings.end()) {
    return inconclusive(
        "unreadable_frames",
        "No SCSI was found, and not every frame could be read. " + safe_text(unreadable->message),
        "Capture where the traffic is plain Ethernet, IP or Fibre Channel frames.");
  }
  return std::nullopt;
}

Judgement explain_unprotected_io(const CaptureReport& report) {
  const std::string what = fmt::format("No read or write carried protection information ({} seen)",
                                       grouped(report.totals.unprotected_commands));
  if (any_unit(report, [](const events::Unit& unit) { return unit.type > pi::ProtectionType::none; })) {
    return inconclusive("pi_not_requested",
                        what + ": a unit is formatted with it, but no command asked for it.",
                        "Enable protection in the host's adapter or driver, so that it sets RDPROTECT and "
                        "WRPROTECT, then capture again.");
  }
  if (!report.units.empty() &&
      !any_unit(report, [](const events::Unit& unit) { return unit.type != pi::ProtectionType::none; })) {
    const bool capable =
        any_device(report, [](const events::Device& device) { return device.supports_pi == true; });
    return inconclusive("not_formatted", what + ": no unit is formatted with it.",
                        capable
                            ? "A unit supports it. Format that unit with protection (sg_format --fmtpinfo, "
                              "which erases it), then capture again."
                            : "Capture I/O to a unit that is formatted with protection; sg_readcap --long "
                              "shows prot_en=1 for one.");
  }
  if (report.units.empty() && any_device(report, [](const events::Device& device) {
        return device.kind == events::DeviceKind::tape;
      })) {
    return inconclusive(
        "tape_unprotected", what + ": the capture does not show logical block protection on.",
        "Switch it on in the drive's Control Data Protection mode page. If it was on before the "
        "capture began, name the method with --tape-method.");
  }
  return inconclusive(
      "no_pi", what + ", and the capture does not show whether the units have it.",
      "Check that the unit is formatted with protection (sg_readcap --long shows prot_en=1) and "
      "that the host sets RDPROTECT and WRPROTECT.");
}

// There was nothing to verify.
Judgement explain_emptiness(const CaptureReport& report) {
  const events::Totals& totals = report.totals;
  if (totals.packets == 0) {
    return inconclusive("no_packets", "The capture holds no packets.",
                        "Check the interface and the capture filter, then capture again.");
  }
  if (totals.commands == 0) {
    return inconclusive("no_scsi",
                        fmt::format("No SCSI command was found in {}.", counted(totals.packets, "packet")),
                        "Capture iSCSI, FCoE or FCIP on the storage interface while I/O runs. SCSI over RDMA "
                        "(iSER, SRP) and NVMe are not read.");
  }
  if (totals.escaped != 0) {
    return inconclusive(
        "all_escaped",
        fmt::format("Every interval ({}) has the escape tag, which switches its checks off.",
                    grouped(totals.escaped)),
        "Blocks that were never written read this way. Write them with protection, then capture "
        "again.");
  }
  if (totals.unprotected_commands != 0) return explain_unprotected_io(report);
  return inconclusive(
      "no_io",
      fmt::format("The capture holds {}, but no whole block was read from or written to a disk or tape.",
                  counted(totals.commands, "SCSI command")),
      "Capture again while protected I/O runs.");
}

Judgement judge_errors(const CaptureReport& report) {
  const events::Totals& totals = report.totals;
  return {Verdict::fail, "errors",
          fmt::format("{} in {}.", severity_counts(totals.errors, totals.warnings, totals.notes),
                      counted(report.commands_with_findings, "command"))};
}

std::optional<Judgement> judge_strictly(const CaptureReport& report) {
  const std::uint64_t warnings = report.totals.warnings + report.warning_count();
  if (warnings == 0 && report.totals.unverified == 0) return std::nullopt;
  return Judgement{
      Verdict::fail, "strict",
      fmt::format("No errors, but --strict allows no warning and nothing unverified: {}, {} unverified.",
                  counted(warnings, "warning"), counted(report.totals.unverified, interval_noun(report)))};
}

Judgement judge_verified(const CaptureReport& report) {
  const events::Totals& totals = report.totals;
  std::string summary = fmt::format(
      "No errors in {}", counted(totals.verified(), fmt::format("verified {}", interval_noun(report))));
  if (totals.unverified != 0)
    summary += fmt::format("; {} could not be verified", grouped(totals.unverified));
  const std::uint64_t warnings = totals.warnings + report.warning_count();
  if (warnings + totals.notes != 0) summary += "; " + severity_counts(0, warnings, totals.notes);
  return {Verdict::pass, "verified", summary + "."};
}

}  // namespace

Judgement judge(const CaptureReport& report) {
  if (report.error) return {Verdict::error, "unreadable_input", safe_text(*report.error)};
  if (report.totals.errors != 0) return judge_errors(report);
  if (report.policy.strict) {
    if (auto judgement = judge_strictly(report)) return *judgement;
  }
  if (report.stopped && !report.live) {
    return inconclusive("interrupted",
                        fmt::format("Interrupted after {}, with no error up to there.",
                                    counted(report.totals.packets, "packet")),
                        "Let the check run to the end of the file.");
  }
  if (report.totals.verified() + report.totals.compared != 0) return judge_verified(report);
  if (auto judgement = explain_blindness(report)) return *judgement;

  Judgement judgement = explain_emptiness(report);
  if (!report.policy.allow_empty) return judgement;
  return {Verdict::pass, judgement.reason,
          "Nothing to verify, which --allow-empty accepts. " + judgement.summary};
}

Verdict worst_verdict(std::span<const CaptureReport> reports) {
  if (reports.empty()) return Verdict::inconclusive;
  Verdict worst = Verdict::pass;
  for (const CaptureReport& report : reports) worst = std::max(worst, report.judgement.verdict);
  return worst;
}

std::string_view name(Verdict verdict) {
  switch (verdict) {
    case Verdict::pass: return "pass";
    case Verdict::inconclusive: return "inconclusive";
    case Verdict::fail: return "fail";
    case Verdict::error: return "error";
  }
  return {};
}

int exit_status(Verdict verdict) {
  switch (verdict) {
    case Verdict::pass: return 0;
    case Verdict::fail: return 1;
    case Verdict::error: return 2;
    case Verdict::inconclusive: return 3;
  }
  return 2;
}

}  // namespace t10pi::report
