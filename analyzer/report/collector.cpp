#include "report/collector.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <tuple>

#include "report/verdict.h"

namespace t10pi::report {
namespace {

void add(Tally& tally, events::Severity severity, std::uint64_t count) {
  switch (severity) {
    case events::Severity::error: tally.errors += count; break;
    case events::Severity::warning: tally.warnings += count; break;
    case events::Severity::note: tally.notes += count; break;
  }
}

std::optional<events::Side> suspected_side(const events::Command& command, const events::Finding& finding) {
  for (const events::Diagnosis& diagnosis : command.diagnoses) {
    if (diagnosis.cause == finding.cause && diagnosis.direction == finding.direction) return diagnosis.side;
  }
  return std::nullopt;
}

// A device that refuses bad data confirms a problem; it is not a second one.
bool merely_confirms(const events::Command& command, const events::CommandFinding& finding) {
  return finding.kind == events::CommandFindingKind::device_reported &&
         std::ranges::count(command.findings, events::Severity::error, &events::Finding::severity) != 0;
}

bool is_pipe(const std::string& path) {
  struct stat status{};
  const int result = path == "-" ? fstat(STDIN_FILENO, &status) : stat(path.c_str(), &status);
  return result == 0 && !S_ISREG(status.st_mode);
}

}  // namespace

Collector::Collector(const Policy& policy) : listing_(policy.max_findings) { report_.policy = policy; }

void Collector::on_device(const events::Device& device) {
  if (device.id < CaptureReport::max_units) report_.devices[device.id] = device;
}

void Collector::on_unit(const events::Unit& unit) {
  if (unit.id < CaptureReport::max_units) {
    report_.units[unit.id].unit = unit;
  } else {
    report_.omitted_units =
        std::max<std::uint64_t>(report_.omitted_units, unit.id + 1 - CaptureReport::max_units);
  }
}

void Collector::on_command_end(const events::Command& command) {
  Tally of_no_listed_unit;
  const auto unit = command.unit ? report_.units.find(*command.unit) : report_.units.end();
  Tally& tally = unit == report_.units.end() ? of_no_listed_unit : unit->second.tally;
  survey_.add(command, unit == report_.units.end() ? nullptr : &unit->second.unit);
  ++tally.commands;
  tally.intervals += command.intervals;
  tally.escaped += command.escaped;
  tally.unverified += command.unverified;
  if (command.findings.empty() && command.command_findings.empty()) return;

  ++report_.commands_with_findings;
  report_.omitted += command.findings.size() + command.unlisted_findings + command.command_findings.size();
  count_findings(command, tally);
  count_command_findings(command, tally);
  listing_.add(command);
}

void Collector::count_findings(const events::Command& command, Tally& tally) {
  // A run at a time: when a million intervals fail, they fail alike.
  const auto end = command.findings.end();
  for (auto run = command.findings.begin(); run != end;) {
    const auto next = std::find_if(run, end, [&](const events::Finding& finding) {
      return finding.cause != run->cause || finding.severity != run->severity;
    });
    const auto length = static_cast<std::uint64_t>(next - run);
    const causes::CauseInfo& cause = causes::info(run->cause);
    count_cause(command, {cause.name, cause.title, run->severity, length, 0, suspected_side(command, *run)});
    add(tally, run->severity, length + (next == end ? command.unlisted_findings : 0));
    run = next;
  }
}

void Collector::count_command_findings(const events::Command& command, Tally& tally) {
  for (const events::CommandFinding& finding : command.command_findings) {
    add(tally, finding.severity, 1);
    if (merely_confirms(command, finding)) continue;
    count_cause(command, {name(finding.kind), title(finding.kind), finding.severity, 1});
  }
}

void Collector::count_cause(const events::Command& command, const CauseCount& more) {
  const auto [entry, is_new] = causes_.try_emplace({more.name, more.severity});
  auto& [count, last_command] = entry->second;
  if (is_new) {
    count = more;
  } else {
    count.findings += more.findings;
    if (count.side != more.side) count.side.reset();
  }
  if (last_command == command.number) return;
  last_command = command.number;
  ++count.commands;
  if (is_new || command.number < count.first.number) count.first = command;
}

void Collector::on_warning(const Warning& warning) {
  if (++warning_counts_[warning.kind] <= CaptureReport::max_warnings_per_kind) {
    report_.warnings.push_back(warning);
  }
}

CaptureReport Collector::finish(const scan::Input& input, const scan::Outcome& outcome) {
  report_.files = input.paths;
  report_.totals = outcome.totals;
  report_.first_time = outcome.first_time;
  report_.last_time = outcome.last_time;
  report_.stopped = outcome.stopped;
  report_.live = !input.paths.empty() && is_pipe(input.paths.back());
  report_.error = outcome.error;

  report_.commands = listing_.take();
  for (const events::Command& command : report_.commands) {
    report_.omitted -= command.findings.size() + command.command_findings.size();
  }
  for (auto& [key, cause] : causes_) report_.causes.push_back(std::move(cause.count));
  std::ranges::sort(report_.causes, [](const CauseCount& a, const CauseCount& b) {
    return std::tie(b.severity, b.findings, a.first.number, a.name) <
           std::tie(a.severity, a.findings, b.first.number, b.name);
  });
  std::ranges::stable_sort(report_.warnings, {}, [](const Warning& warning) { return warning.seen.frame; });
  for (const auto& [kind, count] : warning_counts_) report_.warning_counts.push_back({kind, count});

  report_.patterns = survey_.patterns(report_);
  report_.judgement = judge(report_);
  return std::move(report_);
}

}  // namespace t10pi::report
