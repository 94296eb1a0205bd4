#include <fmt/core.h>

#include <algorithm>
#include <ostream>
#include <sstream>

#include "report/safe_text.h"
#include "report/text/findings_text.h"
#include "report/text/selection.h"
#include "report/wording.h"
#include "report/writers.h"

namespace t10pi::report {
namespace {

constexpr std::size_t commands_per_case = 20;

struct TestCase {
  std::string name;
  Verdict verdict = Verdict::pass;
  std::string_view type;
  std::string message;
  std::string details;  // Lines.
};

using CommandsByUnit =
    std::map<std::optional<events::UnitId>, std::map<events::CommandNumber, const events::Command*>>;

// An example of every cause, then the first commands of each unit. The empty key is for those with no unit.
CommandsByUnit choose_commands(const CaptureReport& report) {
  CommandsByUnit chosen;
  const auto add = [&](const events::Command& command) {
    auto& commands = chosen[report.unit_of(command) != nullptr ? command.unit : std::nullopt];
    if (commands.size() < commands_per_case) commands.try_emplace(command.number, &command);
  };
  for (const events::Command* command : select_examples(report)) add(*command);
  for (const bool errors : {true, false}) {
    for (const events::Command& command : report.commands) {
      if ((command.result == events::Result::error) == errors) add(command);
    }
  }
  return chosen;
}

std::string findings_text(const CaptureReport& report, const CommandsByUnit::mapped_type& commands) {
  std::ostringstream out;
  Page page(out, {});
  FindingsText text(page);
  for (const auto& [number, command] : commands) text.write_command(*command, report.unit_of(*command));
  return out.str();
}

TestCase unit_case(const CaptureReport& report, const UnitReport& entry, const std::string& findings) {
  const Tally& tally = entry.tally;
  const events::Device* device = report.device(entry.unit.device);
  const std::string coverage = coverage_text(tally, entry.unit.tape_method ? "block" : "interval");
  TestCase test{
      .name = fmt::format("unit {}: {}", entry.unit.id, unit_text(entry.unit)),
      .message = fmt::format("{}; {}", severity_counts(tally.errors, tally.warnings, tally.notes), coverage)};
  test.details =
      fmt::format("{}\n{}\n{}", device != nullptr ? path_text(*device) : "", test.message, findings);
  if (tally.errors != 0 || (report.policy.strict && tally.warnings + tally.unverified != 0)) {
    test.verdict = Verdict::fail;
    test.type = tally.errors != 0 ? "errors" : "strict";
  } else if (tally.verified() == 0) {
    test.verdict = Verdict::inconclusive;
    test.message = "Nothing was verified on this unit: " + coverage;
  }
  return test;
}

TestCase capture_case(const CaptureReport& report, const std::string& findings) {
  const Judgement& judgement = report.judgement;
  TestCase test{"capture", judgement.verdict, judgement.reason, judgement.summary};
  if (!judgement.advice.empty()) test.message += " " + judgement.advice;
  test.details = test.message + "\n" + findings;
  for (const auto& [kind, count] : report.warning_counts) {
    const Warning& first = *std::ranges::find(report.warnings, kind, &Warning::kind);
    test.details += fmt::format("{} ({}), frame {}: {}\n", name(kind), grouped(count), first.seen.frame,
                                safe_text(first.message));
  }
  return test;
}

// A case for each unit, and one for the capture where those do not tell its verdict or all its findings.
std::vector<TestCase> cases_of(const CaptureReport& report) {
  CommandsByUnit commands = choose_commands(report);
  std::vector<TestCase> cases;
  cases.reserve(report.units.size() + 1);
  for (const auto& [id, entry] : report.units) {
    cases.push_back(unit_case(report, entry, findings_text(report, commands[id])));
  }
  const Verdict verdict = report.judgement.verdict;
  const bool told =
      verdict != Verdict::inconclusive && std::ranges::count(cases, verdict, &TestCase::verdict) != 0;
  if (!told || !commands[std::nullopt].empty()) {
    cases.push_back(capture_case(report, findings_text(report, commands[std::nullopt])));
  }
  return cases;
}

std::string count_attributes(std::span<const TestCase> cases) {
  const auto count = [&](Verdict verdict) { return std::ranges::count(cases, verdict, &TestCase::verdict); };
  return fmt::format(R"(tests="{}" failures="{}" errors="{}" skipped="{}")", cases.size(),
                     count(Verdict::fail), count(Verdict::error), count(Verdict::inconclusive));
}

std::string xml_lines(const std::string& text) {
  std::istringstream lines(text);
  std::string xml;
  for (std::string line; std::getline(lines, line);) xml += xml_text(line) + '\n';
  return xml;
}

void write_case(std::ostream& out, const TestCase& test, const std::string& suite) {
  out << fmt::format("    <testcase classname=\"{}\" name=\"{}\">\n      ", suite, xml_text(test.name));
  if (test.verdict == Verdict::pass) {
    out << fmt::format("<system-out>{}</system-out>", xml_lines(test.details));
  } else if (test.verdict == Verdict::inconclusive) {
    out << fmt::format(R"(<skipped message="{}"/>)", xml_text(test.message));
  } else {
    out << fmt::format(R"(<{0} type="{1}" message="{2}">{3}</{0}>)",
                       test.verdict == Verdict::fail ? "failure" : "error", test.type, xml_text(test.message),
                       xml_lines(test.details));
  }
  out << "\n    </testcase>\n";
}

}  // namespace

void write_junit(std::ostream& out, std::span<const CaptureReport> reports) {
  std::vector<TestCase> all;
  std::vector<std::size_t> sizes;
  for (const CaptureReport& report : reports) {
    std::vector<TestCase> cases = cases_of(report);
    sizes.push_back(cases.size());
    std::ranges::move(cases, std::back_inserter(all));
  }

  out << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
  out << fmt::format("<testsuites name=\"t10pi\" {}>\n", count_attributes(all));
  std::span<const TestCase> rest = all;
  for (std::size_t index = 0; index < reports.size(); ++index) {
    const std::string suite = xml_text(reports[index].display_name());
    const std::span<const TestCase> cases = rest.first(sizes[index]);
    rest = rest.subspan(cases.size());
    out << fmt::format("  <testsuite name=\"{}\" {}>\n", suite, count_attributes(cases));
    for (const TestCase& test : cases) write_case(out, test, suite);
    out << "  </testsuite>\n";
  }
  out << "</testsuites>\n";
}

}  // namespace t10pi::report
