#include "report/listing.h"

#include <algorithm>

namespace t10pi::report {
namespace {

using BySeverity = Listing::BySeverity;

std::size_t slot(events::Severity severity) { return static_cast<std::size_t>(severity); }

// How many of each severity fit in `limit`, given those that are held and that the worst go first.
BySeverity quotas(const BySeverity& held, std::uint64_t limit) {
  BySeverity quota{};
  for (std::size_t severity = held.size(); severity-- > 0;) {
    quota[severity] = limit;
    limit -= std::min(limit, held[severity]);
  }
  return quota;
}

template <typename Finding>
bool any_fits(const std::vector<Finding>& findings, const BySeverity& quota, const BySeverity& held) {
  return std::ranges::any_of(findings, [&](const Finding& finding) {
    return held[slot(finding.severity)] < quota[slot(finding.severity)];
  });
}

template <typename Finding>
void keep_what_fits(std::vector<Finding>& findings, const BySeverity& quota, BySeverity& held) {
  const auto dropped = std::erase_if(findings, [&](const Finding& finding) {
    const std::size_t severity = slot(finding.severity);
    if (held[severity] >= quota[severity]) return true;
    ++held[severity];
    return false;
  });
  if (dropped != 0) findings.shrink_to_fit();
}

}  // namespace

void Listing::add(const events::Command& command) {
  const BySeverity finding_quota = quotas(findings_, limit_);
  const BySeverity command_quota = quotas(command_findings_, limit_);
  if (!any_fits(command.findings, finding_quota, findings_) &&
      !any_fits(command.command_findings, command_quota, command_findings_)) {
    return;
  }
  events::Command& kept = commands_.emplace_back(command);
  keep_what_fits(kept.findings, finding_quota, findings_);
  keep_what_fits(kept.command_findings, command_quota, command_findings_);
  kept.unlisted_findings += command.findings.size() - kept.findings.size();
  kept.unverified_runs = std::vector<events::UnverifiedRun>();
}

std::vector<events::Command> Listing::take() {
  std::ranges::sort(commands_, {}, &events::Command::number);

  // Notes that were admitted early now give way to the errors that came later.
  const BySeverity finding_quota = quotas(findings_, limit_);
  const BySeverity command_quota = quotas(command_findings_, limit_);
  findings_ = command_findings_ = {};
  for (events::Command& command : commands_) {
    const std::size_t before = command.findings.size();
    keep_what_fits(command.findings, finding_quota, findings_);
    keep_what_fits(command.command_findings, command_quota, command_findings_);
    command.unlisted_findings += before - command.findings.size();
  }
  std::erase_if(commands_, [](const events::Command& command) {
    return command.findings.empty() && command.command_findings.empty();
  });
  return std::move(commands_);
}

}  // namespace t10pi::report
