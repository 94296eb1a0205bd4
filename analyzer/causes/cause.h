#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace t10pi::causes {

enum class Cause : std::uint8_t {
  unknown,
  // Reference tags.
  constant_offset,
  split_io_seed,
  sector_units,
  constant_tag,
  tag_byte_order,
  misplaced_block,
  foreign_tag_scheme,
  // Guards, and tape CRCs where the name fits.
  bit_flip,
  ip_checksum,
  byte_swapped,
  crc_parameters,
  guard_not_generated,
  shifted_pi,
  unstable_page,
  stale_pi,
  changed_at_target,
  transit_damage,
  // Whole tuples.
  zeroed_pi,
  wrong_layout,
  // Tape.
  other_tape_method,
  missing_crc,
  // Tuples again; the plugin gives these numbers out, so new ones come last.
  incomplete_escape,
  pi_ends_early,
  metadata_omitted,
};

struct CauseInfo {
  Cause cause;
  std::string_view name;    // As in reports and display filters.
  std::string_view title;   // A few words for a summary.
  std::string_view advice;  // What to try next, as one sentence.
};

std::span<const CauseInfo> all_causes();
const CauseInfo& info(Cause cause);
inline std::string_view name(Cause cause) { return info(cause).name; }

}  // namespace t10pi::causes
