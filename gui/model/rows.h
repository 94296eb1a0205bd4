#pragma once

#include <cstdint>
#include <limits>
#include <string_view>

#include "events/command.h"

namespace t10pi::gui {

// A position in one of a Store's vectors.
using Index = std::uint32_t;
inline constexpr Index no_index = std::numeric_limits<Index>::max();

// The part of a lane in which a command is drawn.
enum class Band : std::uint8_t { read, write, other };
inline constexpr std::size_t band_count = 3;

// What is kept of every command. The rest is read back from the capture when it is selected.
struct CommandRow {
  Nanoseconds start = 0;
  Nanoseconds end = 0;
  std::uint64_t lba = 0;
  FrameNumber frame = 0;
  FrameNumber end_frame = 0;
  std::uint32_t number = 0;
  std::uint32_t blocks = 0;
  std::uint32_t intervals = 0;
  std::uint32_t unverified = 0;
  Index lane = 0;  // The device's id until the store is finished.
  Index unit = no_index;
  Index first_finding = 0;
  std::uint32_t findings = 0;
  std::uint16_t name = 0;    // In Store::names.
  std::uint16_t status = 0;  // Likewise.
  events::Result result = events::Result::no_pi;
  Band band = Band::other;
  bool has_lba = false;
  bool tape = false;

  [[nodiscard]] std::uint64_t last_lba() const;
  // Whether a second reading of the capture came to the same command.
  [[nodiscard]] bool describes(const events::Command& command) const;
};

// The fields of intervals and the kinds of command findings, in one series.
struct Kind {
  std::uint8_t code = 0;

  static constexpr std::uint8_t field_count = static_cast<std::uint8_t>(events::Field::storage_tag) + 1;
  static Kind of(events::Field field) { return {static_cast<std::uint8_t>(field)}; }
  static Kind of(events::CommandFindingKind kind) {
    return {static_cast<std::uint8_t>(field_count + static_cast<std::uint8_t>(kind))};
  }
  [[nodiscard]] bool is_field() const { return code < field_count; }
  [[nodiscard]] events::Field field() const { return static_cast<events::Field>(code); }
  [[nodiscard]] std::string_view name() const;
  [[nodiscard]] std::string_view title() const;
  auto operator<=>(const Kind&) const = default;
};

// A finding about an interval or about a whole command.
struct FindingRow {
  std::uint64_t lba = 0;
  FrameNumber frame = 0;
  Index command = 0;
  std::uint32_t index = 0;  // From here to `cause`, only where the kind is a field.
  std::uint64_t expected = 0;
  std::uint64_t actual = 0;
  std::uint16_t interval = 0;  // A block has at most 2^15.
  std::uint8_t bits = 0;
  causes::Cause cause = causes::Cause::unknown;
  Kind kind;
  events::Severity severity = events::Severity::error;
  events::Direction direction = events::Direction::read;
  bool has_lba = false;
};

// A block that was found at one address and belongs at another.
struct Misplacement {
  Index command = 0;
  std::uint64_t belongs_to = 0;
};

events::Result result_of(events::Severity severity);

}  // namespace t10pi::gui
