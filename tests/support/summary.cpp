#include "support/summary.h"

#include <algorithm>
#include <cctype>

namespace t10pi::test {
namespace {

using std::to_string;

std::string text(auto value) { return std::string(name(value)); }

template <typename Items, typename Describe>
std::string list(const Items& items, Describe describe, bool distinct = false) {
  std::vector<std::string> parts;
  for (const auto& item : items) {
    std::string part = describe(item);
    if (!distinct || std::ranges::find(parts, part) == parts.end()) parts.push_back(std::move(part));
  }
  std::string joined;
  for (const std::string& part : parts) joined += (joined.empty() ? "" : "; ") + part;
  return parts.empty() ? "none" : joined;
}

template <typename Number>
std::string number(std::optional<Number> value) {
  return value ? to_string(static_cast<std::uint64_t>(*value)) : "?";
}

}  // namespace

std::string tally(const Recording& recording) {
  const events::Totals& totals = recording.totals;
  return to_string(totals.intervals) + " intervals" +
         (totals.escaped != 0 ? ", " + to_string(totals.escaped) + " escaped" : "") +
         (totals.unverified != 0 ? ", " + to_string(totals.unverified) + " unverified" : "");
}

std::string findings(const Recording& recording) {
  return list(recording.findings(), [](const events::Finding& finding) {
    return text(finding.field) + " " + text(finding.direction) + " " + to_string(finding.lba.value) +
           (finding.interval != 0 ? "." + to_string(finding.interval) : "") +
           (finding.severity != events::Severity::error ? " " + text(finding.severity) : "");
  });
}

std::string verdicts(const Recording& recording) {
  return list(recording.command_findings(), [](const events::CommandFinding& finding) {
    const bool relayed = finding.kind == events::CommandFindingKind::device_reported ||
                         finding.kind == events::CommandFindingKind::rejected_good_data;
    return text(finding.kind) + (relayed ? "" : " " + text(finding.severity));
  });
}

std::string outcome(const Recording& recording) {
  std::string all = tally(recording);
  for (const std::string& part : {findings(recording), verdicts(recording)}) {
    if (part != "none") all += "; " + part;
  }
  return all;
}

std::string causes(const Recording& recording) {
  return list(recording.findings(), [](const events::Finding& finding) { return text(finding.cause); }, true);
}

std::string warnings(const Recording& recording) {
  return list(recording.warnings, [](const Warning& warning) { return text(warning.kind); }, true);
}

std::string units(const Recording& recording) {
  return list(recording.units, [](const events::Unit& unit) {
    const std::string format = unit.tape_method
                                   ? text(*unit.tape_method)
                                   : "type " + number(unit.type) + " " + number(unit.block_length) + "/" +
                                         number(unit.intervals_per_block);
    return format + " " + text(unit.source);
  });
}

std::string unverified(const events::Command& command) {
  return list(command.unverified_runs, [](const events::UnverifiedRun& run) {
    return text(run.direction) + " " + to_string(run.first_index) + "+" + to_string(run.count) + " " +
           text(run.reason);
  });
}

std::string explanation(const events::Command& command) {
  std::string all = list(command.explanation(), std::identity{});
  for (char& letter : all) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return all;
}

}  // namespace t10pi::test
