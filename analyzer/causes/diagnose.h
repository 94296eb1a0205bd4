#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/frame.h"
#include "causes/cause.h"
#include "pi/check.h"

namespace t10pi::causes {

// Zeros have CRC 0000h whatever the byte order, so data that is zero, or nearly, is poor evidence.
enum class DataShape : std::uint8_t { zeros, one_bit_set, other };

// An interval with at least one failing field, and what the signatures need to know of it.
struct Failure {
  std::uint32_t index = 0;
  std::uint32_t interval = 0;
  pi::Lba lba;
  FrameNumber frame = 0;
  pi::Tuple tuple;
  pi::Expected expected;
  pi::Mismatches wrong;
  std::uint16_t ip_checksum = 0;  // These two are set when the guard is wrong.
  DataShape shape = DataShape::other;
  bool damaged = false;  // The digest or FC CRC over it failed too.

  // Filled in by diagnose().
  Cause guard_cause = Cause::unknown;
  Cause app_tag_cause = Cause::unknown;
  Cause ref_tag_cause = Cause::unknown;
  std::optional<pi::BitPosition> suspect_bit;
  std::optional<pi::Lba> belongs_to;

  void record_evidence(Bytes data);
};

struct IndexedGuard {
  std::uint32_t index = 0;
  std::uint16_t guard = 0;  // As computed from the data.
  bool valid = false;       // The interval was checked, and passed.
};

// The last acknowledged write of an interval.
struct EarlierWrite {
  std::uint16_t guard = 0;
  std::uint64_t command = 0;
  FrameNumber frame = 0;
};

// What surrounds the failures of one command's buffer.
struct Circumstances {
  bool is_write = false;
  std::optional<pi::ProtectionType> type;
  pi::Layout layout;
  pi::Lba first_lba;
  std::uint64_t checked = 0;                  // Intervals that were whole and not escaped.
  std::span<const IndexedGuard> guards;       // Of every whole interval, by rising index.
  Bytes head;                                 // The start of the buffer, if it fails from the start.
  std::uint64_t preceding_blocks = 0;         // Of a good command that ended just before first_lba.
  std::optional<std::uint32_t> known_offset;  // By which an earlier command's tags were off.
  std::function<std::optional<EarlierWrite>(pi::Lba lba, std::uint32_t interval)> earlier_write;
};

struct Claim {
  Cause cause = Cause::unknown;
  std::uint64_t findings = 0;
  std::string evidence;
  std::vector<std::uint64_t> cited_commands;
};

// Gives each failing field a cause, and returns one claim for each cause, `unknown` included.
// `failures` are by rising index.
std::vector<Claim> diagnose(std::span<Failure> failures, const Circumstances& circumstances);

}  // namespace t10pi::causes
