#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "causes/diagnose.h"

// The rules behind diagnose(). Each is a pure function of the failures that no earlier rule explained.
namespace t10pi::causes::signature {

using check::DataShape;
using Open = std::span<const Failure* const>;  // Never empty.

struct Hit {
  const Failure* failure = nullptr;
  std::optional<pi::BitPosition> suspect_bit;
  std::optional<pi::Lba> belongs_to;
};

struct Match {
  std::vector<Hit> hits;  // Empty if the signature is not there.
  std::string evidence;
  std::vector<std::uint64_t> cited_commands;
};

using Rule = Match(Open open, const Circumstances& around);

// Whole tuples.
Rule transit_damage, zeroed_pi, incomplete_escape, wrong_layout, pi_ends_early, tuples_look_like_data;
// Guards.
Rule guard_not_generated, metadata_omitted, ip_checksum, byte_swapped, crc_parameters, stale_pi, shifted_pi,
    bit_flip, changed_at_target, unstable_page;
// Reference tags.
Rule misplaced_block, reordered_blocks, tag_byte_order, sector_units, constant_tag, split_io_seed,
    constant_offset, foreign_tag_scheme;

template <typename Fits>
std::vector<Hit> hits_where(Open open, Fits fits) {
  std::vector<Hit> hits;
  for (const Failure* failure : open) {
    if (!fits(*failure)) continue;
    if (hits.empty()) hits.reserve(open.size());
    hits.push_back({failure});
  }
  return hits;
}

// The low `bits` of a value, with their bytes in the other order.
constexpr std::uint64_t reversed(std::uint64_t value, unsigned bits) {
  return bits == 0 ? 0 : __builtin_bswap64(value) >> (64 - bits);
}

// "All 9 guards are", "2 of 9 guards are", "The guard is".
std::string subject(std::size_t count, const Circumstances& around, std::string_view noun);

}  // namespace t10pi::causes::signature
