#include "report/collector.h"

#include <sstream>

#include "report/command_table.h"
#include "report/writers.h"
#include "support/catch.h"

namespace t10pi::report {
namespace {

using causes::Cause;
using events::Severity;

events::Command failing(events::CommandNumber number, Severity severity, Cause cause, std::uint32_t count) {
  events::Command command{.number = number, .unit = 0, .intervals = count};
  for (std::uint32_t index = 0; index < count; ++index) {
    command.findings.push_back({.severity = severity, .cause = cause, .index = index, .lba = {index}});
  }
  return command;
}

CaptureReport collect(const std::vector<events::Command>& commands, const Policy& policy = {}) {
  Collector collector(policy);
  collector.on_unit({});
  for (const events::Command& command : commands) collector.on_command_end(command);
  return collector.finish({{"in.pcap"}}, {});
}

// "2:3 5:1" for three findings in command 2 and one in command 5.
std::string listed(const CaptureReport& report) {
  std::string text;
  for (const events::Command& command : report.commands) {
    text += (text.empty() ? "" : " ") + std::to_string(command.number) + ":" +
            std::to_string(command.findings.size());
  }
  return text;
}

Verdict verdict_of(const scan::Outcome& outcome, const Policy& policy = {}) {
  return Collector(policy).finish({{"in.pcap"}}, outcome).judgement.verdict;
}

}  // namespace

TEST_CASE("Notes never crowd out errors, and what is left out is counted") {
  const std::vector<events::Command> commands{
      failing(1, Severity::note, Cause::unknown, 50), failing(3, Severity::error, Cause::bit_flip, 4),
      failing(2, Severity::error, Cause::zeroed_pi, 3), failing(4, Severity::note, Cause::unknown, 50)};
  CHECK(listed(collect(commands)) == "1:50 2:3 3:4 4:50");
  CHECK(listed(collect(commands, {.max_findings = 10})) == "1:3 2:3 3:4");
  CHECK(listed(collect(commands, {.max_findings = 7})) == "2:3 3:4");

  const std::uint64_t limit = GENERATE(0U, 1U, 5U, 60U, 107U);
  const CaptureReport report = collect(commands, {.max_findings = limit});
  CHECK(report.omitted == 107 - limit);
  CHECK(report.commands_with_findings == 4);
  CHECK(report.units.at(0).tally.errors == 7);
  CHECK(report.units.at(0).tally.notes == 100);
}

TEST_CASE("Findings never crowd out command findings") {
  events::Command stale{.number = 2};
  stale.command_findings.resize(
      3, {.kind = events::CommandFindingKind::stale_read, .severity = Severity::error});
  const CaptureReport report =
      collect({failing(1, Severity::error, Cause::unknown, 9), stale}, {.max_findings = 2});
  REQUIRE(listed(report) == "1:2 2:0");
  CHECK(report.commands[1].command_findings.size() == 2);
  CHECK(report.omitted == 8);
}

TEST_CASE("Causes are counted past the limit, errors first and then by size") {
  events::Command refused = failing(4, Severity::error, Cause::bit_flip, 1);
  refused.command_findings.push_back({.kind = events::CommandFindingKind::device_reported});
  const CaptureReport report = collect(
      {failing(1, Severity::note, Cause::unknown, 900), refused,
       failing(3, Severity::error, Cause::ip_checksum, 8), failing(2, Severity::error, Cause::bit_flip, 2)},
      {.max_findings = 0});
  REQUIRE(report.causes.size() == 3);
  CHECK(report.causes[0].name == "ip_checksum");
  CHECK(report.causes[1].name == "bit_flip");
  CHECK(report.causes[1].findings == 3);
  CHECK(report.causes[1].commands == 2);
  CHECK(report.causes[1].first.number == 2);
  CHECK(report.causes[2].findings == 900);
}

TEST_CASE("Warnings and units are capped, and counted exactly") {
  Collector collector;
  for (FrameNumber frame = 2; frame < 5002; ++frame)
    collector.on_warning({WarningKind::capture_gap, {frame}, "gap"});
  collector.on_warning({WarningKind::fc_crc, {1}, "crc"});
  for (events::UnitId id = 0; id < CaptureReport::max_units + 5; ++id) collector.on_unit({.id = id});
  const CaptureReport report = collector.finish({}, {});
  CHECK(report.warnings.size() == CaptureReport::max_warnings_per_kind + 1);
  CHECK(report.warnings.front().kind == WarningKind::fc_crc);
  CHECK(report.warning_count(WarningKind::capture_gap) == 5000);
  CHECK(report.omitted_units == 5);

  std::ostringstream text;
  write_text(text, {&report, 1});
  CHECK(std::ranges::count(text.str(), '\n') < 30);
}

TEST_CASE("Only data that was verified passes") {
  const events::Totals clean{.packets = 9, .commands = 1, .intervals = 8};
  CHECK(verdict_of({clean}) == Verdict::pass);
  CHECK(verdict_of({clean}, {.strict = true}) == Verdict::pass);
  CHECK(verdict_of({.totals = clean, .stopped = true}) == Verdict::inconclusive);
  CHECK(verdict_of({.totals = clean, .error = "in.pcap: damaged"}) == Verdict::error);

  CHECK(verdict_of({{.intervals = 8, .escaped = 8}}) == Verdict::inconclusive);
  CHECK(verdict_of({{.unverified = 8}}, {.allow_empty = true}) == Verdict::inconclusive);
  CHECK(verdict_of({{.errors = 1}}, {.allow_empty = true}) == Verdict::fail);
  CHECK(verdict_of({{.intervals = 8, .warnings = 1}}) == Verdict::pass);
  CHECK(verdict_of({{.intervals = 8, .warnings = 1}}, {.strict = true}) == Verdict::fail);
  CHECK(verdict_of({{.intervals = 8, .notes = 1}}, {.strict = true}) == Verdict::pass);
  CHECK(verdict_of({}, {.strict = true}) == Verdict::inconclusive);
}

TEST_CASE("A command table writes each row as soon as those before it have ended") {
  std::ostringstream out;
  CommandTable table(out, Format::text, {}, false, "in.pcap");
  table.on_command_end({.number = 2, .name = "SECOND"});
  CHECK(out.str().empty());
  table.on_command_end({.number = 1, .name = "FIRST"});
  REQUIRE(out.str().find("SECOND") != std::string::npos);
  CHECK(out.str().find("FIRST") < out.str().find("SECOND"));
}

}  // namespace t10pi::report
