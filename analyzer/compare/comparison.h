#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "events/command.h"

namespace t10pi::compare {

enum class Point : std::uint8_t { first, second };
enum class Verdict : std::uint8_t { alike, differs, nothing_to_compare };
enum class Kind : std::uint8_t { data, cdb, lun, status };

// One interval, block, CDB or status that is not the same at both points. The command's name, LUN and LBA
// are those of the first capture.
struct Difference {
  Kind kind = Kind::data;
  std::optional<events::Direction> direction;
  Lun lun;
  transport::Protocol transport = transport::Protocol::iscsi;
  std::optional<pi::Lba> lba;             // On tape, the block's ordinal.
  std::optional<std::uint32_t> interval;  // Empty unless a block's data differs.
  bool tape = false;
  std::string_view name;
  events::CommandNumber first_command = 0;
  events::CommandNumber second_command = 0;
  FrameNumber first_frame = 0;  // Of the command, or of a status that differs.
  FrameNumber second_frame = 0;
  std::optional<Point> good_in;  // Set where the PI verifies at just one point.

  // Of equal length, with zeros where either capture lacks a byte. A status is its code in two bytes, the
  // sense key, ASC and ASCQ, and eight bytes of sense information. Empty if the transfer was too large.
  std::vector<std::uint8_t> first;
  std::vector<std::uint8_t> second;
  std::uint32_t data_length = 0;       // Metadata, the tuple or the CRC follow.
  Range tuple;                         // Or the CRC; empty if its place is not known.
  std::vector<std::uint32_t> offsets;  // Of the bytes that differ.
  std::string first_text;              // A CDB, LUN or status in words.
  std::string second_text;

  // "data", "metadata", "PI" or "CRC".
  [[nodiscard]] std::string_view part_at(std::uint32_t offset) const;
};

// Where a fault lies, along the way that the data travels, if not between the points.
enum class Where : std::uint8_t { before, after };

// Commands that fail at both points.
struct OuterFault {
  Where where = Where::before;
  events::Direction direction = events::Direction::read;
  std::uint64_t count = 0;
  std::vector<std::array<events::CommandNumber, 2>> commands;  // The first of them, at each point.
};

struct Comparison {
  std::string first_file;
  std::string second_file;
  Verdict verdict = Verdict::nothing_to_compare;

  // Of commands.
  std::uint64_t matched = 0;
  std::uint64_t only_in_first = 0;
  std::uint64_t only_in_second = 0;
  // Of the data of matched commands.
  std::uint64_t bytes_compared = 0;
  std::uint64_t bytes_not_compared = 0;

  std::vector<Difference> differences;  // By the first capture's command.
  std::uint64_t unlisted = 0;           // Differences past the memory limit.
  std::vector<OuterFault> outer_faults;
  std::optional<Point> nearer_initiator;  // Where the commands take longer.

  bool stopped = false;
  std::optional<std::string> error;  // What was read before it is compared all the same.
};

std::string_view name(Point point);
std::string_view name(Verdict verdict);
std::string_view name(Kind kind);
std::string_view name(Where where);

}  // namespace t10pi::compare
