#pragma once

#include <optional>
#include <span>
#include <vector>

#include "cli/output.h"

namespace t10pi::cli {

// The options of a subcommand that gives a verdict: the report's format and files, and what counts as a pass.
std::vector<Option> report_options();
report::Policy read_policy(const Arguments& arguments);

// Where the reports go. It opens the files at once, so that a wrong name does not cost a long run.
class ReportOutputs {
 public:
  explicit ReportOutputs(const Arguments& arguments);

  using TextWriter = void(std::ostream&, std::span<const report::CaptureReport>, const report::TextStyle&);
  // Returns the exit status.
  int deliver(std::span<const report::CaptureReport> reports, TextWriter* write_text = report::write_text);

 private:
  report::Format format_;
  std::optional<Output> main_;
  std::optional<Output> junit_;
};

}  // namespace t10pi::cli
