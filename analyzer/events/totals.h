#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>

#include "events/command.h"

namespace t10pi::events {

// Exact counts over the commands that have ended.
struct Totals {
  std::uint64_t packets = 0;
  std::uint64_t commands = 0;
  std::uint64_t intervals = 0;  // Captured whole, escaped ones included.
  std::uint64_t escaped = 0;
  std::uint64_t unverified = 0;
  std::array<std::uint64_t, unverified_reason_count> unverified_by_reason{};
  std::uint64_t bytes_without_command = 0;  // Whether they held PI cannot be told.
  std::uint64_t unprotected_commands = 0;   // Reads and writes that moved data without PI.
  std::uint64_t compared = 0;               // Blocks without PI that were held against their last write.
  std::uint64_t refused_for_pi = 0;         // Commands that a device failed for a protection check.
  std::uint64_t unread_frames = 0;          // They may hide storage traffic.
  std::map<std::string, std::uint64_t, std::less<>> unread_by_kind;
  // Findings and command findings, by severity.
  std::uint64_t errors = 0;
  std::uint64_t warnings = 0;
  std::uint64_t notes = 0;

  void add_unverified(UnverifiedReason reason, std::uint64_t count) {
    unverified += count;
    unverified_by_reason.at(static_cast<std::size_t>(reason)) += count;
  }
  [[nodiscard]] std::uint64_t verified() const { return intervals - escaped; }
};

}  // namespace t10pi::events
