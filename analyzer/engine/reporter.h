#pragma once

#include <deque>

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
  void warn_of_limits(Moment now);

  // A stale read may be a fresh one, if a write that the capture lost put the old data back. The sign of such
  // a loss can come after the read, so the read waits a little, and is lowered if a sign comes.
  void report_unless_loss_follows(events::Command read) {
    unconfirmed_.push_back({std::move(read), totals_.packets});
  }
  void on_loss();
  void on_frame();
  void finish();

 private:
  struct Unconfirmed {
    events::Command read;
    std::uint64_t since = 0;  // In packets.
  };

  void report_oldest();

  events::Sink& sink_;
  bool wants_details_;
  events::Totals totals_;
  std::deque<Unconfirmed> unconfirmed_;
  bool warned_of_limits_ = false;
};

}  // namespace t10pi::engine
