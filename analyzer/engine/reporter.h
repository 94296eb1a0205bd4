#pragma once

#include "events/sink.h"
#include "events/totals.h"

namespace t10pi::engine {

// Counts the commands that have ended, and passes them to the sink.
class Reporter {
 public:
  Reporter(events::Sink& sink, bool wants_details) : sink_(sink), wants_details_(wants_details) {}

  [[nodiscard]] events::Sink& sink() const { return sink_; }
  [[nodiscard]] bool wants_details() const { return wants_details_; }
  events::Totals& totals() { return totals_; }

  void report(events::Command& command);
  void report_pending(events::Command& command);
  void warn_of_limits(Moment now);

 private:
  events::Sink& sink_;
  bool wants_details_;
  events::Totals totals_;
  bool warned_of_limits_ = false;
};

}  // namespace t10pi::engine
