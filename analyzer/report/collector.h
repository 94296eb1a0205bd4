#pragma once

#include <map>
#include <utility>

#include "analysis/run.h"
#include "audit/sink.h"
#include "report/listing.h"
#include "report/report.h"

namespace t10pi::report {

// Builds the report of one capture from the engine's events, in bounded memory.
class Collector : public audit::Sink {
 public:
  explicit Collector(const Policy& policy = {});

  void on_device(const audit::Device& device) override;
  void on_unit(const audit::Unit& unit) override;
  void on_command_end(const audit::Command& command) override;
  void on_warning(const Warning& warning) override;

  // Orders what was collected and judges it. Call it once, after the last event.
  [[nodiscard]] CaptureReport finish(const analysis::Input& input, const analysis::Outcome& outcome);

 private:
  struct OpenCause {
    CauseCount count;
    audit::CommandNumber last_command = 0;
  };

  void count_findings(const audit::Command& command, Tally& tally);
  void count_command_findings(const audit::Command& command, Tally& tally);
  void count_cause(const audit::Command& command, const CauseCount& more);

  CaptureReport report_;
  Listing listing_;
  std::map<std::pair<std::string_view, audit::Severity>, OpenCause> causes_;
  std::map<WarningKind, std::uint64_t> warning_counts_;
};

}  // namespace t10pi::report
