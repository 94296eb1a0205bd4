#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "pi/tuple.h"

namespace t10pi::block {

enum class Ending : std::uint8_t {
  unknown,  // The capture has no status.
  aborted,
  good,
  recovered,  // From an error.
  refused,    // The device did not even begin.
  failed,
};

// A device's word that a protection check failed.
struct Complaint {
  enum class About : std::uint8_t { guard, app_tag, ref_tag, storage_tag, other };

  About about = About::other;
  bool deferred = false;  // It is about an earlier command.
  std::optional<pi::Lba> lba;
  std::string text;  // "0B/10/01 logical block guard check failed"
};

struct Reply {
  Ending ending = Ending::unknown;
  std::optional<Complaint> complaint;
  bool turned_away = false;  // Refused before the device looked at it, as when it is busy.
  bool is_unknown_command = false;
  bool overflowed = false;  // The device says that the transfer is too short for the command.
  bool miscompared = false;
  bool vouches_for_data = false;  // The command failed, but what the device sent is real.

  [[nodiscard]] bool has_status() const { return ending > Ending::aborted; }
  [[nodiscard]] bool succeeded() const { return ending == Ending::good || ending == Ending::recovered; }
  [[nodiscard]] bool refused() const { return ending == Ending::refused; }
  // Whether this very command failed a protection check.
  [[nodiscard]] bool rejected() const { return complaint && !complaint->deferred; }
};

}  // namespace t10pi::block
