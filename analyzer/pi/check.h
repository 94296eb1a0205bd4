#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "pi/tuple.h"

namespace t10pi::pi {

// What a device owes a field of the PI that it is sent.
enum class Duty : std::uint8_t { waived, may, must };

struct ProtectCode {
  Duty guard;
  Duty app_tag;
  Duty ref_tag;
  bool reserved;
  std::string_view meaning;
};

// By the CDB's protect field. A read waives the same fields as a write.
inline constexpr std::array<ProtectCode, 8> protect_codes{{
    {Duty::waived, Duty::waived, Duty::waived, false, "no PI is sent"},
    {Duty::must, Duty::may, Duty::must, false, "PI is sent; the guard and both tags are checked"},
    {Duty::waived, Duty::may, Duty::may, false, "PI is sent; the tags are checked, the guard is not"},
    {Duty::waived, Duty::waived, Duty::waived, false, "PI is sent; nothing is checked"},
    {Duty::must, Duty::waived, Duty::waived, false, "PI is sent; the guard is checked, the tags are not"},
    {Duty::must, Duty::may, Duty::may, false, "PI is sent; the guard is checked, and the tags may be"},
    {Duty::waived, Duty::waived, Duty::waived, true, "reserved"},
    {Duty::waived, Duty::waived, Duty::waived, true, "reserved"},
}};

// What one tuple should hold.
struct Expected {
  std::uint16_t guard = 0;
  std::uint16_t app_tag = 0;
  std::uint16_t app_tag_mask = 0;  // A 1 bit is compared.
  std::optional<std::uint32_t> ref_tag;
};

struct Mismatches {
  bool guard = false;
  bool app_tag = false;
  bool ref_tag = false;

  [[nodiscard]] bool any() const { return guard || app_tag || ref_tag; }
};

// An unknown type takes the wider escape of types 1 and 2, which can hide a fault but not invent one.
constexpr bool is_escaped(Tuple tuple, std::optional<ProtectionType> type) {
  return tuple.app_tag == Tuple::escape_app_tag &&
         (type != ProtectionType::type3 || tuple.ref_tag == Tuple::escape_ref_tag);
}

constexpr Mismatches compare(Tuple tuple, const Expected& expected) {
  return {.guard = tuple.guard != expected.guard,
          .app_tag = ((tuple.app_tag ^ expected.app_tag) & expected.app_tag_mask) != 0,
          .ref_tag = expected.ref_tag && tuple.ref_tag != *expected.ref_tag};
}

}  // namespace t10pi::pi
