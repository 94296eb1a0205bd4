#pragma once

#include "engine/held_commands.h"
#include "engine/reporter.h"
#include "judge/intervals.h"
#include "units/paths.h"

namespace t10pi::engine {

// The block commands' dealings with the ledger: records writes, and holds reads against them.
class Bookkeeper {
 public:
  using Access = ledger::Ledger::Access;

  // One block command that has been checked. `results` are of the buffer that is stored or was read, if any.
  struct Entry {
    const block::Request& request;
    const units::LogicalUnit& unit;
    const Access& access;
    const check::Results* results;
    const block::Reply& reply;
  };

  Bookkeeper(ledger::Ledger& ledger, units::Paths& paths, const HeldCommands& held, Reporter& reporter)
      : ledger_(ledger), paths_(paths), held_(held), reporter_(reporter) {}

  [[nodiscard]] ledger::Ledger& ledger() const { return ledger_; }

  void begin(Access& access, units::LogicalUnit& unit, const block::Request& request,
             std::uint64_t connection, Moment now);
  [[nodiscard]] judge::Background background(const units::LogicalUnit& unit, const Access& access) const;
  // Then reports the command, which may be moved from.
  void settle(const Entry& entry, judge::Premises premises, events::Command& command);

  // Any gap, even one that hides no command.
  void on_gap();
  void on_unseen_commands();

 private:
  void enter_write(const Entry& entry, const judge::Premises& premises, const events::Command& command);
  void read_back(const Entry& entry, judge::Premises premises, events::Command& command);

  ledger::Ledger& ledger_;
  units::Paths& paths_;
  const HeldCommands& held_;
  Reporter& reporter_;
  bool has_seen_loss_ = false;
  bool loses_frames_ = false;  // Apart from what a late start missed.
};

}  // namespace t10pi::engine
