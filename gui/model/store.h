#pragma once

#include <span>
#include <string>
#include <vector>

#include "base/warning.h"
#include "events/unit.h"
#include "model/rows.h"

namespace t10pi::gui {

// The first command of a lane that was read in another format than the one before it.
struct FormatChange {
  Nanoseconds time = 0;
  Index unit = 0;
};

// NVMe addresses the controller itself as namespace 0, or as all namespaces.
bool is_controller(const events::Device& device);

// One logical unit, by whatever paths it was reached.
struct Lane {
  events::Device device;
  std::size_t paths = 0;
  std::size_t namesake = 0;  // From 1, among lanes that share a name; else 0.
  Index first_unit = no_index;
  std::vector<FormatChange> format_changes;

  [[nodiscard]] std::string name() const;
};

// The engine's events for one capture, packed so that millions of commands fit.
struct Store {
  std::vector<CommandRow> commands;         // By number.
  std::vector<FindingRow> findings;         // By command.
  std::vector<Misplacement> misplacements;  // By command.
  std::vector<Lane> lanes;
  std::vector<events::Unit> units;
  std::vector<Warning> warnings;
  std::vector<Nanoseconds> gaps;  // When the capture lost something, in order.
  std::vector<std::string> names;
  std::uint64_t unlisted_findings = 0;
  std::uint64_t unlisted_warnings = 0;
  Nanoseconds origin = 0;  // Times are shown from here: the first frame.
  // A dump has no time, so its addresses stand in: each block after this LBA takes `block_time`.
  std::optional<std::uint64_t> dump_base;
  static constexpr Nanoseconds block_time = 1000;

  [[nodiscard]] bool is_dump() const { return dump_base.has_value(); }
  [[nodiscard]] Nanoseconds time_of_block(std::uint64_t lba) const {
    return static_cast<Nanoseconds>(lba - dump_base.value_or(0)) * block_time;
  }

  [[nodiscard]] std::span<const FindingRow> findings_of(const CommandRow& command) const {
    return std::span(findings).subspan(command.first_finding, command.findings);
  }
  [[nodiscard]] Index find_command(events::CommandNumber number) const;
};

}  // namespace t10pi::gui
