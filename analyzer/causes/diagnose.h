#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/frame.h"
#include "causes/cause.h"
#include "check/results.h"

namespace t10pi::causes {

// An interval with at least one failing field.
struct Failure : check::Comparison {
  bool damaged = false;  // The transport's own digest or CRC over it failed too.

  // Filled in by diagnose(). The storage tag shares the application tag's cause.
  Cause guard_cause = Cause::unknown;
  Cause app_tag_cause = Cause::unknown;
  Cause ref_tag_cause = Cause::unknown;
  std::optional<pi::BitPosition> suspect_bit;
  std::optional<pi::Lba> belongs_to;
};

// The last acknowledged write of an interval.
struct EarlierWrite {
  std::uint64_t guard = 0;
  std::uint64_t command = 0;
  FrameNumber frame = 0;
};

// A command for the blocks next to another's.
struct Neighbour {
  std::uint64_t blocks = 0;
  std::uint64_t command = 0;
  bool failed = false;
};

// What surrounds the failures of one command's buffer.
struct Circumstances {
  bool is_write = false;
  std::optional<pi::ProtectionType> type;
  pi::Layout layout;
  pi::Lba first_lba;
  std::uint64_t checked = 0;                 // Intervals that were whole and not escaped.
  std::span<const check::Summary> guards;    // Of every whole interval, by rising index.
  Bytes head;                                // The start of the buffer, if it fails from the start.
  std::span<const Neighbour> preceding;      // They lead up to first_lba without a break; the nearest first.
  std::optional<std::int64_t> known_offset;  // By which an earlier command's tags were off.
  std::function<std::optional<EarlierWrite>(pi::Lba lba, std::uint32_t interval)> earlier_write;
  std::function<std::vector<pi::Lba>(std::uint64_t ref_tag)> lbas_tagged;  // By recent writes of type 2.
};

// How far a reference tag lies above the expected one, the short way round.
std::int64_t tag_offset(const check::Comparison& failure, const pi::TupleFormat& format);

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
