#pragma once

#include <array>
#include <memory>
#include <optional>

#include "engine/format_inference.h"
#include "engine/ledger.h"
#include "engine/options.h"
#include "scsi/sense.h"
#include "scsi/settings.h"

namespace t10pi::engine {

using namespace t10pi::events;

// A format that the capture showed, and where.
struct ObservedFormat {
  scsi::Format format;
  FrameNumber frame = 0;
  std::string_view basis;
};

// What recent commands of a disk add to the diagnosis of the next.
struct RecentCommands {
  struct Good {
    Range lbas;
    CommandNumber number = 0;
  };
  std::array<Good, 8> good{};
  std::size_t next = 0;
  std::optional<std::uint32_t> tag_offset;
  CommandNumber tag_offset_seen_in = 0;
};

// What is known of one logical unit, through all paths to it.
struct DeviceState {
  Device info;
  std::uint64_t identified_on = 0;  // The nexus that gave its identifier.
  units::FormatOverride user;
  std::shared_ptr<Ledger::Space> space;
  std::optional<Unit> unit;  // The latest that carried I/O.

  // Disk.
  ObservedFormat observed;
  FormatInference inference;
  FrameNumber inferred_in = 0;
  bool unit_is_outdated = false;  // The format may have changed since `unit`.
  bool unit_has_checked_pi = false;
  bool was_written = false;
  scsi::DeviceChecks checks;
  scsi::ControlSettings control;
  RecentCommands recent;

  // From the mode block descriptor: a disk's length after the next FORMAT UNIT, or a tape's fixed length.
  std::optional<std::uint32_t> selected_block_length;
  std::array<std::uint64_t, 2> tape_blocks{};  // Protected ones so far, by Direction.

  // These count the changes that were seen, so that the unit attentions they cause surprise no path.
  std::uint64_t format_changes = 0;
  std::uint64_t mode_changes = 0;

  // Each of these is said once.
  struct {
    bool option_conflict = false;
    bool unknown_type = false;
    bool unknown_ato = false;
    bool unknown_app_tags = false;
    bool illegal_interval = false;
    bool vendor_method = false;
    bool odd_length = false;
  } reported;

  [[nodiscard]] scsi::Format user_format() const {
    return {user.type, user.block_length, user.intervals_per_block};
  }
  // What the user and discovery data say, without inference.
  [[nodiscard]] scsi::Format declared_format() const { return user_format().or_else(observed.format); }
  [[nodiscard]] scsi::Format known_format() const;
  void observe_format(ObservedFormat shown);
  void forget_format();
};

// What tape blocks of one kind have shown since their path's settings last changed.
struct TapeEvidence {
  std::optional<pi::TapeMethod> inferred;
  FrameNumber inferred_in = 0;
  std::uint64_t unproven_blocks = 0;       // They passed while it was not known whether they had a CRC.
  std::uint64_t presumed_bare_blocks = 0;  // Of those, the ones whose commands count as unprotected.
  std::uint64_t presumed_bare_commands = 0;
  bool any_verified = false;
  bool last_verified = false;
};

// One login's way to one LUN.
struct Path {
  std::shared_ptr<DeviceState> device;
  std::string name;  // Lasts from one login to the next; empty if the login was not captured.
  std::uint64_t format_changes_known = 0;
  std::uint64_t mode_changes_known = 0;

  std::optional<scsi::BlockProtection> protection;  // Tape; empty if the capture does not show it.
  FrameNumber protection_shown_in = 0;
  std::array<TapeEvidence, 3> tape_evidence;  // By LbpSwitch.

  void set_protection(std::optional<scsi::BlockProtection> page, FrameNumber frame);
};

}  // namespace t10pi::engine
