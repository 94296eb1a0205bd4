#include <unistd.h>

#include <algorithm>
#include <future>

#include "cli/actions.h"
#include "cli/output.h"
#include "cli/progress_bar.h"
#include "cli/terminal.h"
#include "report/collector.h"
#include "report/verdict.h"

namespace t10pi::cli {
namespace {

// The reports are in the order of the inputs, whichever ends first.
std::vector<report::CaptureReport> check_all(const Invocation& invocation, const std::atomic<bool>& stop) {
  const std::vector<scan::Input>& inputs = invocation.inputs;
  std::vector<report::CaptureReport> reports(inputs.size());
  ProgressBar progress(inputs.size());
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    for (std::size_t index = next++; index < inputs.size(); index = next++) {
      report::Collector collector(invocation.policy);
      const scan::Outcome outcome =
          scan::run(inputs[index], invocation.options, collector, progress.control(index, stop));
      reports[index] = collector.finish(inputs[index], outcome);
      progress.finish(index);
    }
  };

  std::vector<std::future<void>> others(std::min<std::size_t>(invocation.jobs, inputs.size()) - 1);
  for (std::future<void>& other : others) other = std::async(std::launch::async, work);
  work();
  for (std::future<void>& other : others) other.get();
  return reports;
}

// One report that cannot be written does not cost the other.
bool deliver(Output& output, report::Format format, std::span<const report::CaptureReport> reports) {
  try {
    report::write(output.stream(), format, reports, output.style());
    output.finish();
    return true;
  } catch (const Trouble& trouble) {
    tell(trouble.what());
    return false;
  }
}

}  // namespace

int check(const Invocation& invocation, const std::atomic<bool>& stop) {
  if (invocation.junit && same_destination(*invocation.junit, invocation.output)) {
    throw Trouble("--junit " + *invocation.junit + ": the other report goes there already");
  }
  Output output(invocation.output, invocation);
  std::optional<Output> junit;
  if (invocation.junit) junit.emplace(*invocation.junit, invocation);

  const std::vector<report::CaptureReport> reports = check_all(invocation, stop);

  const bool text_on_stdout = invocation.format == report::Format::text && invocation.output == "-";
  for (const report::CaptureReport& report : reports) {
    if (report.error) {
      tell(*report.error);
    } else if (invocation.output != "-" && isatty(STDERR_FILENO) != 0) {
      tell(report.display_name() + ": " + std::string(name(report.judgement.verdict)) + ". " +
           report.judgement.summary);
    }
  }
  // With one input that could not even be opened, the line above says it all.
  const bool nothing_to_show =
      text_on_stdout && reports.size() == 1 && reports[0].error && reports[0].totals.packets == 0;
  bool delivered = nothing_to_show || deliver(output, invocation.format, reports);
  if (junit && !deliver(*junit, report::Format::junit, reports)) delivered = false;
  return delivered ? report::exit_status(report::worst_verdict(reports)) : exit_trouble;
}

}  // namespace t10pi::cli
