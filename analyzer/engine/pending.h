#pragma once

#include <deque>
#include <memory>

#include "check/results.h"
#include "engine/reporter.h"
#include "judge/premises.h"
#include "units/logical_unit.h"

namespace t10pi::engine {

// Commands that have ended, but whose report waits a little for what the next frames may show: a write with
// wrong guards for its next version, and a read that differs for signs of a writer that the capture lacks.
class PendingCommands {
 public:
  explicit PendingCommands(Reporter& reporter) : reporter_(reporter) {}

  void add_write(events::Command write);
  // `written` is the start of the oldest write that the read contradicts. Signs of loss that come after the
  // read matter only where they may be about frames before it.
  void add_read(events::Command read, std::shared_ptr<const units::LogicalUnit> unit, Moment written,
                bool later_loss_matters);

  void on_write(const check::Results& results, const events::Command& later);
  void on_doubt(judge::Premise premise, std::string_view why);
  void on_frame();
  void finish();

 private:
  struct Entry {
    events::Command command;
    std::uint64_t since = 0;                         // In packets.
    std::shared_ptr<const units::LogicalUnit> unit;  // These three are for a read.
    Moment written;
    bool later_loss_matters = false;
  };

  void add(Entry entry);
  void report_oldest();

  Reporter& reporter_;
  std::deque<Entry> entries_;
};

}  // namespace t10pi::engine
