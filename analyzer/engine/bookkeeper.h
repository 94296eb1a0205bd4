#pragma once

#include "engine/held_commands.h"
#include "engine/pending.h"
#include "judge/intervals.h"
#include "units/paths.h"

namespace t10pi::engine {

// The block commands' dealings with the ledger: records writes, and holds reads against them.
class Bookkeeper {
 public:
  using Access = ledger::Ledger::Access;
  using Unit = std::shared_ptr<units::LogicalUnit>;

  // One block command that has been checked. `results` are of the buffer that is stored or was read, if any.
  struct Entry {
    const block::Request& request;
    const Unit& unit;
    const Access& access;
    const check::Results* results;
    const judge::Evidence& evidence;
  };

  Bookkeeper(ledger::Ledger& ledger, units::Writers& writers, const HeldCommands& held, Reporter& reporter,
             bool compares_data)
      : ledger_(ledger),
        writers_(writers),
        held_(held),
        reporter_(reporter),
        compares_data_(compares_data && ledger.is_on()) {}

  [[nodiscard]] ledger::Ledger& ledger() const { return ledger_; }
  [[nodiscard]] bool compares_data() const { return compares_data_; }

  void begin(Access& access, units::LogicalUnit& unit, const block::Request& request,
             std::uint64_t connection, const events::Command& command);
  [[nodiscard]] judge::Background background(const units::LogicalUnit& unit, const Access& access) const;
  // Then reports the command, which may be moved from.
  void settle(const Entry& entry, const judge::Premises& premises, events::Command& command);

  // Any gap, even one that hides no command.
  void on_gap() { loses_frames_ |= reporter_.totals().intervals + reporter_.totals().compared != 0; }
  void on_unseen_commands();
  void on_disorder();
  void on_unread_frames() { unread_until_ = reporter_.totals().packets; }
  void on_frame() { pending_.on_frame(); }
  void finish() { pending_.finish(); }

 private:
  void enter_write(const Entry& entry, const judge::Premises& premises, const events::Command& command);
  [[nodiscard]] std::optional<ledger::Write> write_of(const Entry& entry) const;
  void read_back(const Entry& entry, judge::Premises premises, events::Command& command);

  ledger::Ledger& ledger_;
  units::Writers& writers_;
  const HeldCommands& held_;
  Reporter& reporter_;
  bool compares_data_;
  PendingCommands pending_{reporter_};
  std::uint64_t traces_ = 0;
  FrameNumber unread_until_ = 0;
  bool loses_frames_ = false;  // Apart from what a late start missed.
  bool is_in_disorder_ = false;
};

}  // namespace t10pi::engine
