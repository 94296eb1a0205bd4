#include "report/verdict.h"

#include <fmt/core.h>

#include <algorithm>

#include "report/emptiness.h"
#include "report/safe_text.h"
#include "report/wording.h"

namespace t10pi::report {
namespace {

// A fault in plain sight, which leads the last line whatever else was or was not verified.
struct Trouble {
  std::string_view reason;
  std::string sentences;
  bool bars_empty_pass = true;
};

const Warning* first_warning(const CaptureReport& report, std::initializer_list<WarningKind> kinds) {
  const auto found = std::ranges::find_first_of(report.warnings, kinds, {}, &Warning::kind);
  return found != report.warnings.end() ? &*found : nullptr;
}

std::optional<Trouble> find_trouble(const CaptureReport& report) {
  if (const std::uint64_t refused = report.totals.refused_for_pi; refused != 0)
    return Trouble{"refused_commands",
                   fmt::format("The device failed {} for {} PI.", counted(refused, "command"),
                               refused == 1 ? "its" : "their")};

  const auto is_refusal = [](const CauseCount& cause) {
    return cause.severity == events::Severity::warning && cause.first.was_refused;
  };
  if (const auto cause = std::ranges::find_if(report.causes, is_refusal); cause != report.causes.end()) {
    const bool lacks_pi = cause->name == name(events::CommandFindingKind::protect_on_unprotected_unit);
    const auto finding =
        std::ranges::find(cause->first.command_findings, cause->name,
                          [](const events::CommandFinding& each) { return name(each.kind); });
    if (finding != cause->first.command_findings.end()) {
      return Trouble{lacks_pi ? "not_formatted" : "refused_commands",
                     fmt::format("Protected I/O was refused, beginning with command {}: {}",
                                 cause->first.number, safe_text(finding->message))};
    }
  }
  using enum WarningKind;
  if (const Warning* warning = first_warning(report, {header_digest, data_digest, fc_crc, icrc, mpa_crc})) {
    return Trouble{"transport_errors", fmt::format("The transport's own checks failed {}. Frame {}: {}",
                                                   counted(report.warning_count(warning->kind), "time"),
                                                   warning->seen.frame, safe_text(warning->message))};
  }
  if (const Warning* warning = first_warning(report, {login_failed}))
    return Trouble{"login_failed", safe_text(warning->message), report.totals.commands == 0};
  return std::nullopt;
}

// One that a good copy of the segment mended says nothing against the capture.
std::uint64_t warnings_that_count(const CaptureReport& report) {
  return report.totals.warnings + report.warning_count() - report.warning_count(WarningKind::tcp_checksum);
}

Judgement judge_errors(const CaptureReport& report) {
  const events::Totals& totals = report.totals;
  std::string summary = fmt::format("{} in {}", severity_counts(totals.errors, totals.warnings, totals.notes),
                                    counted(report.commands_with_findings, "command"));
  if (!report.causes.empty())
    summary +=
        fmt::format("{} {}", report.causes.size() == 1 ? ":" : ", above all:", report.causes.front().title);
  return {Verdict::fail, "errors", summary + "."};
}

std::optional<Judgement> judge_strictly(const CaptureReport& report) {
  const events::Totals& totals = report.totals;
  const std::uint64_t warnings = warnings_that_count(report);
  if (warnings + totals.unverified + totals.unread_frames == 0) return std::nullopt;
  return Judgement{
      Verdict::fail, "strict",
      fmt::format(
          "No errors, but --strict allows no warning and nothing unverified: {}, {} unverified{}.",
          counted(warnings, "warning"), counted(totals.unverified, interval_noun(report)),
          totals.unread_frames != 0 ? ", " + counted(totals.unread_frames, "frame") + " unread" : "")};
}

Judgement judge_verified(const CaptureReport& report) {
  const events::Totals& totals = report.totals;
  std::string summary;
  if (const std::uint64_t all = totals.intervals + totals.unverified;
      totals.verified() != 0 && totals.verified() * 2 < all) {
    const std::uint64_t percent = totals.verified() * 100 / all;
    summary = fmt::format("Only {} of the protected data was verified. ",
                          percent == 0 ? "less than 1%" : fmt::format("{}%", percent));
  }
  summary += "No errors in ";
  if (totals.verified() != 0)
    summary += counted(totals.verified(), fmt::format("verified {}", interval_noun(report))) +
               (totals.compared != 0 ? " and " : "");
  if (totals.compared != 0) summary += counted(totals.compared, "block") + " compared with what was written";
  if (totals.unverified != 0)
    summary += fmt::format("; {} could not be verified", grouped(totals.unverified));
  if (totals.unread_frames != 0)
    summary += fmt::format("; {} could not be read", counted(totals.unread_frames, "frame"));
  const std::uint64_t warnings = totals.warnings + report.warning_count();
  if (warnings + totals.notes != 0) summary += "; " + severity_counts(0, warnings, totals.notes);
  const bool is_clean = totals.verified() != 0 && warnings + totals.notes + totals.unverified == 0;
  return {Verdict::pass, "verified", summary + ".",
          is_clean ? "Any PI error that the host logged for this I/O arose inside the host: look at its "
                     "adapter (DIX) and driver."
                   : ""};
}

Judgement judge_unverified(const CaptureReport& report, const std::optional<Trouble>& trouble) {
  std::optional<Judgement> blind = explain_blindness(report);
  Judgement judgement = blind ? *blind : explain_emptiness(report);
  if (trouble && trouble->bars_empty_pass) {
    // The advice would send the user off to capture again.
    const bool had_data = report.totals.unverified + report.totals.unprotected_commands != 0;
    return {Verdict::inconclusive,
            had_data && trouble->reason == "transport_errors" ? judgement.reason : trouble->reason,
            "No PI could be verified."};
  }
  if (blind || !report.policy.allow_empty) return judgement;
  if (report.totals.unread_frames != 0) {
    return {Verdict::inconclusive, "unreadable_frames",
            fmt::format("Nothing was verified, and {} could not be read, so --allow-empty does not apply.",
                        counted(report.totals.unread_frames, "frame"))};
  }
  return {Verdict::pass, judgement.reason,
          "Nothing to verify, which --allow-empty accepts. " + judgement.summary};
}

Judgement judge_results(const CaptureReport& report, const std::optional<Trouble>& trouble) {
  if (report.totals.errors != 0) return judge_errors(report);
  if (report.policy.strict) {
    if (auto judgement = judge_strictly(report)) return *judgement;
  }
  if (report.stopped && !report.live) {
    return {Verdict::inconclusive, "interrupted",
            fmt::format("Interrupted after {}, with no error up to there.",
                        counted(report.totals.packets, "packet")),
            "Let the check run to the end of the file."};
  }
  return report.totals.verified() + report.totals.compared != 0 ? judge_verified(report)
                                                                : judge_unverified(report, trouble);
}

}  // namespace

Judgement judge(const CaptureReport& report) {
  if (report.error) return {Verdict::error, "unreadable_input", safe_text(*report.error)};
  const std::optional<Trouble> trouble = find_trouble(report);
  Judgement judgement = judge_results(report, trouble);
  // Errors in the data outweigh anything but the device's own word.
  if (trouble && (report.totals.errors == 0 || report.totals.refused_for_pi != 0))
    judgement.summary = trouble->sentences + " " + judgement.summary;
  return judgement;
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
