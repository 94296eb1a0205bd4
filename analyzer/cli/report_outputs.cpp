#include "cli/report_outputs.h"

#include <unistd.h>

#include "cli/options/common.h"
#include "cli/terminal.h"
#include "report/verdict.h"

namespace t10pi::cli {
namespace {

// One report that cannot be written does not cost the other.
bool write_report(Output& output, report::Format format, std::span<const report::CaptureReport> reports,
                  ReportOutputs::TextWriter* write_text) {
  try {
    if (format == report::Format::text) {
      write_text(output.stream(), reports, output.style());
    } else {
      report::write(output.stream(), format, reports, output.style());
    }
    output.finish();
    return true;
  } catch (const Trouble& trouble) {
    tell(trouble.what());
    return false;
  }
}

}  // namespace

std::vector<Option> report_options() {
  return {
      {"--format", "text|json|csv|junit", "The report's format (default text)"},
      {"-o,--output", "FILE", "Write the report to a file"},
      {"--junit", "FILE", "Write a JUnit report as well"},
      {"--allow-empty", nullptr, "Nothing to verify is a pass"},
      {"--strict", nullptr, "Anything unverified, or any warning, fails"},
      {"--max-findings", "N", "Findings listed for an input (default 100000)"},
      {"-v,--verbose", nullptr, "List every finding and unit in the text report"},
      colour_option,
  };
}

report::Policy read_policy(const Arguments& arguments) {
  return {arguments.number("--max-findings").value_or(report::Policy().max_findings),
          arguments.has("--allow-empty"), arguments.has("--strict")};
}

ReportOutputs::ReportOutputs(const Arguments& arguments)
    : format_(static_cast<report::Format>(arguments.choice("--format", {"text", "json", "csv", "junit"}))) {
  const std::optional<std::string> junit = arguments.path("--junit");
  if (junit && same_destination(*junit, arguments.path("--output").value_or("-")))
    throw Trouble("--junit " + *junit + ": the other report goes there already");
  main_.emplace(arguments);
  if (junit) junit_.emplace(*junit, arguments);
}

int ReportOutputs::deliver(std::span<const report::CaptureReport> reports, TextWriter* write_text) {
  for (const report::CaptureReport& report : reports) {
    if (report.error) {
      tell(*report.error);
    } else if (!main_->is_standard() && isatty(STDERR_FILENO) != 0) {
      tell(report.display_name() + ": " + std::string(name(report.judgement.verdict)) + ". " +
           report.judgement.summary);
    }
  }
  // With one input that could not even be opened, the line above says it all.
  const bool nothing_to_show = format_ == report::Format::text && main_->is_standard() &&
                               reports.size() == 1 && reports[0].error && reports[0].totals.packets == 0 &&
                               reports[0].totals.commands == 0;
  bool delivered = nothing_to_show || write_report(*main_, format_, reports, write_text);
  if (junit_ && !write_report(*junit_, report::Format::junit, reports, write_text)) delivered = false;
  return delivered ? report::exit_status(report::worst_verdict(reports)) : exit_trouble;
}

}  // namespace t10pi::cli
