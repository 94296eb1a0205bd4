#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/frame.h"
#include "base/range_set.h"
#include "causes/cause.h"
#include "pi/tuple.h"
#include "transport/protocol.h"

namespace t10pi::events {

using CommandNumber = std::uint64_t;  // From 1; 0 means none.
using transport::Direction;

enum class Severity : std::uint8_t { note, warning, error };
enum class Field : std::uint8_t { guard, app_tag, ref_tag, block_crc, storage_tag };

// One failing field of one interval or tape block.
struct Finding {
  Field field = Field::guard;
  Severity severity = Severity::error;  // `note` where the command waives the check.
  Direction direction = Direction::read;
  causes::Cause cause = causes::Cause::unknown;
  std::uint32_t index = 0;     // Of the interval in the command's buffer for this direction.
  pi::Lba lba;                 // On tape, the ordinal among the unit's protected blocks in this direction.
  std::uint32_t interval = 0;  // Within the block.
  std::uint8_t bits = 0;       // Of the field; 0 for its width in SCSI.
  std::uint64_t expected = 0;
  std::uint64_t actual = 0;
  std::optional<pi::BitPosition> suspect_bit;  // For bit_flip.
  FrameNumber frame = 0;                       // Where the tuple ended.
  std::optional<pi::Lba> belongs_to;           // For misplaced_block.

  bool operator==(const Finding&) const = default;
};

enum class CommandFindingKind : std::uint8_t {
  // The device's verdict against ours.
  accepted_bad_data,
  rejected_good_data,
  device_reported,
  // Reads against earlier writes; one finding for each block.
  stale_read,
  read_differs,
  // Protocol violations.
  protect_on_unprotected_unit,
  wrong_cdb_for_type,
  reserved_protect_code,
  protection_required,
  transfer_length_mismatch,
  illegal_interval,
  illegal_format_request,
  // A tape read that filled its buffer with SILI set, and whose CRC fails.
  possibly_truncated,
  illegal_protection_page,
  // A block reads back with its data, but with other tags than the host gave it.
  tags_changed,
};
inline constexpr std::size_t command_finding_kind_count = 15;

struct CommandFinding {
  CommandFindingKind kind = CommandFindingKind::device_reported;
  Severity severity = Severity::warning;
  Direction direction = Direction::read;
  std::optional<pi::Lba> lba;  // The command's first, or the affected block; on tape, a block ordinal.
  FrameNumber frame = 0;
  std::optional<pi::Lba> sense_lba;   // The failing block according to the device.
  CommandNumber related_command = 0;  // The write that a read contradicts.
  FrameNumber related_frame = 0;      // That write's command frame.
  std::string message;                // Sentences. The same for every block of a run.

  bool operator==(const CommandFinding&) const = default;
};

// The side of the capture point to suspect.
enum class Side : std::uint8_t { initiator, target, link };

// A cause, and what it explains in one command.
struct Diagnosis {
  causes::Cause cause = causes::Cause::unknown;
  Direction direction = Direction::read;
  Side side = Side::initiator;
  std::uint64_t findings = 0;
  std::string evidence;  // "All 9 reference tags are 63 too low and the guards are good: ..."

  // The evidence, then where to look, then what to try.
  [[nodiscard]] std::string text() const;

  bool operator==(const Diagnosis&) const = default;
};

std::string_view name(Severity severity);
std::string_view name(Field field);   // "ref_tag"
std::string_view title(Field field);  // "reference tag"
std::uint8_t field_bits(Field field, const pi::TupleFormat& format = {});
// Where it lies in its tuple. The storage and reference tags may share a byte.
Range field_bytes(Field field, const pi::TupleFormat& format = {});
std::string_view name(CommandFindingKind kind);
std::string_view title(CommandFindingKind kind);  // "the device accepted bad data"
std::string_view name(Side side);

}  // namespace t10pi::events
