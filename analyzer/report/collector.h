#pragma once

#include <map>
#include <utility>

#include "events/sink.h"
#include "report/listing.h"
#include "report/pattern_survey.h"
#include "report/report.h"
#include "scan/run.h"

namespace t10pi::report {

// Builds the report of one capture from the engine's events, in bounded memory.
class Collector : public events::Sink {
 public:
  explicit Collector(const Policy& policy = {});

  void on_device(const events::Device& device) override;
  void on_unit(const events::Unit& unit) override;
  void on_login(const events::Login& login) override { survey_.add(login); }
  void on_command_end(const events::Command& command) override;
  void on_warning(const Warning& warning) override;

  // Orders what was collected and judges it. Call it once, after the last event.
  [[nodiscard]] CaptureReport finish(const scan::Input& input, const scan::Outcome& outcome);

 private:
  struct OpenCause {
    CauseCount count;
    events::CommandNumber last_command = 0;
  };

  void count_findings(const events::Command& command, Tally& tally);
  void count_command_findings(const events::Command& command, Tally& tally);
  void count_cause(const events::Command& command, const CauseCount& more);

  CaptureReport report_;
  Listing listing_;
  PatternSurvey survey_;
  std::map<std::pair<std::string_view, events::Severity>, OpenCause> causes_;
  std::map<WarningKind, std::uint64_t> warning_counts_;
};

}  // namespace t10pi::report
