#include "redact/tuples.h"

#include <algorithm>
#include <ranges>

#include "pi/syndrome.h"
#include "scan/frame_builder.h"

namespace t10pi::redact {
namespace {

using causes::Cause;
using events::Field;

// Whether the cause says what the field's value is, and so that it is no user data.
bool accounts_for_value(Cause cause) {
  using enum Cause;
  constexpr std::array exact{constant_offset, split_io_seed,   sector_units, constant_tag,
                             tag_byte_order,  misplaced_block, bit_flip,     ip_checksum,
                             byte_swapped,    crc_parameters,  shifted_pi,   changed_at_target,
                             metadata_omitted};
  return std::ranges::count(exact, cause) != 0;
}

bool is_blank(std::uint64_t value, unsigned bits) { return value == 0 || value == pi::low_bits(bits); }

}  // namespace

TupleJudge::TupleJudge(const Secret& secret, const Evidence& evidence, const scan::WholeCommand& whole)
    : secret_(secret),
      evidence_(evidence),
      whole_(whole),
      wrong_layout_(
          std::ranges::count(whole.command.diagnoses, Cause::wrong_layout, &events::Diagnosis::cause) != 0) {
  for (const scan::Transfer& transfer : whole.transfers) {
    some_guard_verifies_ |=
        std::ranges::any_of(transfer.intervals | std::views::values, [](const events::Interval& each) {
          return each.tuple.guard == each.expected_guard && each.tuple.guard != 0;
        });
  }
}

pi::Tuple TupleJudge::allowed(const events::Interval& interval) const {
  const pi::Tuple& tuple = interval.tuple;
  const pi::TupleFormat& format = interval.format;
  const std::span<const events::Finding> findings = whole_.findings_of(interval);
  const auto fails = [&](Field field) {
    return std::ranges::count(findings, field, &events::Finding::field) != 0;
  };
  const bool guard_verifies = tuple.guard == interval.expected_guard;
  // Zeros verify under any layout.
  const bool is_vouched_for =
      (guard_verifies && (tuple.guard != 0 || !wrong_layout_)) ||
      (tuple.ref_tag == interval.expected_ref_tag && tuple.ref_tag != 0) ||
      (!wrong_layout_ && std::ranges::any_of(findings, accounts_for_value, &events::Finding::cause));
  if (is_vouched_for) return tuple;

  const std::uint64_t noise = secret_.token(scan::big_endian_fields(
      {{8, tuple.guard}, {2, tuple.app_tag}, {8, tuple.ref_tag}, {8, tuple.storage_tag}}));
  const bool has_familiar_tag = !wrong_layout_ && evidence_.is_familiar_app_tag(tuple.app_tag);
  pi::Tuple result = tuple;
  // Every layout has a lone interval's tuple in the same place.
  const bool is_alone = whole_.command.transfer_length == interval.wire_length();
  const bool guard_is_pi = has_familiar_tag || ((some_guard_verifies_ || is_alone) && !wrong_layout_);
  if (!guard_verifies && !guard_is_pi && !is_blank(tuple.guard, format.guard_bits))
    result.guard = guard_like(interval, noise);
  if (!has_familiar_tag && !is_blank(tuple.app_tag, 16)) {
    const std::uint16_t expected = interval.expected_app_tag.value_or(0);
    result.app_tag =
        fails(Field::app_tag) ? static_cast<std::uint16_t>(expected == 0 ? 0x7FFF : ~expected) : expected;
  }
  const std::uint64_t ref_mask = pi::low_bits(format.ref_tag_bits());
  if (!is_blank(tuple.ref_tag, format.ref_tag_bits()) && tuple.ref_tag != (interval.lba.value & ref_mask))
    result.ref_tag = noise & ref_mask;
  if (!is_blank(tuple.storage_tag, format.storage_tag_bits)) {
    const std::uint64_t expected = interval.expected_storage_tag.value_or(0);
    result.storage_tag =
        (fails(Field::storage_tag) ? ~expected : expected) & pi::low_bits(format.storage_tag_bits);
  }
  return result;
}

// A wrong guard that passes for one flipped bit just if the real one does.
std::uint64_t TupleJudge::guard_like(const events::Interval& interval, std::uint64_t noise) const {
  const auto fits_a_flip = [&](std::uint64_t guard) {
    return pi::locate_flipped_bit(interval.format, guard ^ interval.expected_guard, interval.trailer_offset())
        .has_value();
  };
  const bool wanted = fits_a_flip(interval.tuple.guard);
  std::uint64_t guard = 0;
  for (int attempt = 0; attempt < 256; ++attempt) {
    noise = secret_.token(scan::big_endian_fields({{8, noise}}));
    guard = noise & pi::low_bits(interval.format.guard_bits);
    if (guard != interval.expected_guard && fits_a_flip(guard) == wanted) break;
  }
  return guard;
}

void write_tuple(const pi::TupleFormat& format, const pi::Tuple& tuple, std::span<std::uint8_t> out) {
  const unsigned shift = format.ref_tag_bits();
  const std::uint64_t low = tuple.ref_tag | (shift < 64 ? tuple.storage_tag << shift : 0);
  const std::uint64_t high = shift == 0 ? 0 : tuple.storage_tag >> (64 - shift);
  const std::size_t tag_bytes = format.tag_space_bits() / 8;
  const std::size_t low_bytes = std::min<std::size_t>(tag_bytes, 8);
  std::ranges::copy(scan::big_endian_fields({{format.guard_size(), tuple.guard},
                                             {2, tuple.app_tag},
                                             {tag_bytes - low_bytes, high},
                                             {low_bytes, low}}),
                    out.begin());
}

}  // namespace t10pi::redact
