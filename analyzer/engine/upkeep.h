#pragma once

#include "engine/held_commands.h"
#include "judge/evidence.h"
#include "units/paths.h"

namespace t10pi::engine {

// Keeps what is known of a unit honest when it changes: the commands that wait for the old format are
// checked first, and the ledger forgets what may be gone.
class Upkeep {
 public:
  Upkeep(ledger::Ledger& ledger, HeldCommands& held) : ledger_(ledger), held_(held) {}

  static bool bears_on_state(const scsi::Sense& sense);
  // Distrusts whatever a unit attention, or other sense data, calls into question.
  void heed(units::Path& path, const scsi::Sense& sense);
  void show_format(units::LogicalUnit& unit, const units::ObservedFormat& shown);
  void show_format(units::Path& path, const units::ObservedFormat& shown);
  void distrust_format(units::LogicalUnit& unit);
  void forget_erased(units::LogicalUnit& unit, const events::Command& command);

  // A change whose status is lost must not leave the old format in force, so it is set aside meanwhile.
  [[nodiscard]] units::DiskFormat::Learned begin_format_change(units::LogicalUnit& unit);
  // Returns whether the change was made.
  bool end_format_change(units::LogicalUnit& unit, const judge::Evidence& evidence,
                         const units::DiskFormat::Learned& before, const units::ObservedFormat& requested);

 private:
  ledger::Ledger& ledger_;
  HeldCommands& held_;
};

}  // namespace t10pi::engine
