#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "base/range_set.h"
#include "pi/tuple.h"

namespace t10pi::pi {

// What a device owes a field of the PI that it is sent.
enum class Duty : std::uint8_t { waived, may, must };

struct Duties {
  Duty guard = Duty::waived;
  Duty app_tag = Duty::waived;
  Duty ref_tag = Duty::waived;
  Duty storage_tag = Duty::waived;
};

struct ProtectCode {
  Duties duties;
  bool reserved;
  std::string_view meaning;
};

// By the CDB's protect field. A read waives the same fields as a write.
inline constexpr std::array<ProtectCode, 8> protect_codes{{
    {{Duty::waived, Duty::waived, Duty::waived}, false, "no PI is sent"},
    {{Duty::must, Duty::may, Duty::must}, false, "PI is sent; the guard and both tags are checked"},
    {{Duty::waived, Duty::may, Duty::may}, false, "PI is sent; the tags are checked, the guard is not"},
    {{Duty::waived, Duty::waived, Duty::waived}, false, "PI is sent; nothing is checked"},
    {{Duty::must, Duty::waived, Duty::waived}, false, "PI is sent; the guard is checked, the tags are not"},
    {{Duty::must, Duty::may, Duty::may}, false, "PI is sent; the guard is checked, and the tags may be"},
    {{Duty::waived, Duty::waived, Duty::waived}, true, "reserved"},
    {{Duty::waived, Duty::waived, Duty::waived}, true, "reserved"},
}};

struct MaskedTag {
  std::uint64_t value = 0;
  std::uint64_t mask = 0;  // A 1 bit is compared.

  [[nodiscard]] constexpr bool differs_from(std::uint64_t found) const {
    return ((found ^ value) & mask) != 0;
  }
};

// Blocks whose application tag a device has been told.
struct AppTagRange {
  Range lbas;
  std::uint16_t tag = 0;
};

// The ranges rise. One with the escape value asks for no comparison.
inline MaskedTag app_tag_at(std::span<const AppTagRange> ranges, Lba lba) {
  const auto range =
      std::ranges::upper_bound(ranges, lba.value, {}, [](const AppTagRange& each) { return each.lbas.end; });
  if (range == ranges.end() || !range->lbas.contains(lba.value) || range->tag == Tuple::escape_app_tag)
    return {};
  return {range->tag, 0xFFFF};
}

// What one tuple should hold.
struct Expected {
  std::uint64_t guard = 0;
  MaskedTag app_tag;
  std::optional<std::uint64_t> ref_tag;
  MaskedTag storage_tag;
};

struct Mismatches {
  bool guard = false;
  bool app_tag = false;
  bool ref_tag = false;
  bool storage_tag = false;

  [[nodiscard]] bool any() const { return guard || app_tag || ref_tag || storage_tag; }
};

// An unknown type takes the wider escape of types 1 and 2, which can hide a fault but not invent one.
constexpr bool is_escaped(const Tuple& tuple, const TupleFormat& format, std::optional<ProtectionType> type) {
  return tuple.app_tag == Tuple::escape_app_tag &&
         (type != ProtectionType::type3 || tuple.ref_tag == low_bits(format.ref_tag_bits()));
}

constexpr Mismatches compare(const Tuple& tuple, const Expected& expected) {
  return {.guard = tuple.guard != expected.guard,
          .app_tag = expected.app_tag.differs_from(tuple.app_tag),
          .ref_tag = expected.ref_tag && tuple.ref_tag != *expected.ref_tag,
          .storage_tag = expected.storage_tag.differs_from(tuple.storage_tag)};
}

}  // namespace t10pi::pi
