#include "report/text/selection.h"

#include <algorithm>
#include <map>

namespace t10pi::report {
namespace {

constexpr std::size_t most_shown = 6;  // Unless there are more causes than that.
constexpr std::size_t shown_per_cause = 3;

bool shows(const events::Command& command, const CauseCount& cause) {
  const auto has_cause = [&](const events::Finding& finding) {
    return finding.severity == cause.severity && name(finding.cause) == cause.name;
  };
  const auto has_kind = [&](const events::CommandFinding& finding) {
    return finding.severity == cause.severity && name(finding.kind) == cause.name;
  };
  return std::ranges::any_of(command.findings, has_cause) ||
         std::ranges::any_of(command.command_findings, has_kind);
}

class Selection {
 public:
  explicit Selection(std::uint64_t max_findings)
      : findings_left_(max_findings), command_findings_left_(max_findings) {}

  // Whether the command is now among those chosen.
  bool add(const events::Command& command) {
    if (chosen_.contains(command.number)) return true;
    if (command.findings.size() > findings_left_ ||
        command.command_findings.size() > command_findings_left_) {
      return false;
    }
    findings_left_ -= command.findings.size();
    command_findings_left_ -= command.command_findings.size();
    chosen_[command.number] = &command;
    return true;
  }

  void add_listed(const CaptureReport& report, const CauseCount& cause, std::size_t wanted) {
    std::uint64_t left = std::min<std::uint64_t>(wanted, cause.commands);
    for (const events::Command& command : report.commands) {
      if (left == 0 || chosen_.size() >= most_shown) return;
      if (!shows(command, cause)) continue;
      add(command);
      --left;
    }
  }

  [[nodiscard]] std::vector<const events::Command*> by_number() const {
    std::vector<const events::Command*> commands;
    commands.reserve(chosen_.size());
    for (const auto& [number, command] : chosen_) commands.push_back(command);
    return commands;
  }

 private:
  std::uint64_t findings_left_;
  std::uint64_t command_findings_left_;
  std::map<events::CommandNumber, const events::Command*> chosen_;
};

}  // namespace

std::vector<const events::Command*> select_examples(const CaptureReport& report) {
  Selection selection(report.policy.max_findings);
  for (const CauseCount& cause : report.causes) {
    // Beside errors, notes get what room is left.
    if (cause.severity == events::Severity::note && report.totals.errors != 0) continue;
    if (!selection.add(cause.first)) selection.add_listed(report, cause, 1);
  }
  if (report.commands_with_findings <= most_shown) {
    for (const events::Command& command : report.commands) selection.add(command);
  }
  for (const CauseCount& cause : report.causes) selection.add_listed(report, cause, shown_per_cause);
  return selection.by_number();
}

}  // namespace t10pi::report
