#include "events/finding.h"

#include <fmt/core.h>

#include <array>

namespace t10pi::events {
namespace {

struct Names {
  std::string_view name;
  std::string_view title;
};

// Each table is in the order of its enum.
constexpr auto severities = std::to_array<std::string_view>({"note", "warning", "error"});
constexpr auto sides = std::to_array<std::string_view>({"initiator", "target", "link"});

constexpr auto fields = std::to_array<Names>({
    {"guard", "guard"},
    {"app_tag", "application tag"},
    {"ref_tag", "reference tag"},
    {"block_crc", "block CRC"},
    {"storage_tag", "storage tag"},
});

constexpr auto command_finding_kinds = std::to_array<Names>({
    {"accepted_bad_data", "the device accepted bad data"},
    {"rejected_good_data", "the device rejected good data"},
    {"device_reported", "the device reported a protection error"},
    {"stale_read", "a read returned an older version"},
    {"read_differs", "a read matches no write"},
    {"protect_on_unprotected_unit", "PI asked of a unit without it"},
    {"wrong_cdb_for_type", "a CDB that does not suit the protection type"},
    {"reserved_protect_code", "a reserved protect code"},
    {"protection_required", "a write without the PI that the unit requires"},
    {"transfer_length_mismatch", "a transfer length that does not fit the blocks"},
    {"illegal_interval", "an illegal protection interval"},
    {"illegal_format_request", "an illegal FORMAT UNIT request"},
    {"possibly_truncated", "a tape block that may have been cut short"},
    {"illegal_protection_page", "an illegal Control Data Protection mode page"},
    {"tags_changed", "a read returned other tags than were written"},
});

static_assert(command_finding_kinds.size() == command_finding_kind_count);

template <typename Table, typename Enum>
const auto& row(const Table& table, Enum value) {
  return table.at(static_cast<std::size_t>(value));
}

}  // namespace

std::string Diagnosis::text() const {
  std::string_view where;
  if (side == Side::initiator) where = " Look at the initiator's side.";
  if (side == Side::target) where = " Look at the target's side, or at an earlier write.";
  return fmt::format("{}{} {}", evidence, where, causes::info(cause).advice);
}

std::uint8_t field_bits(Field field, const pi::TupleFormat& format) {
  switch (field) {
    case Field::guard: return format.guard_bits;
    case Field::app_tag: return 16;
    case Field::ref_tag: return static_cast<std::uint8_t>(format.ref_tag_bits());
    case Field::storage_tag: return format.storage_tag_bits;
    case Field::block_crc: break;
  }
  return 32;
}

Range field_bytes(Field field, const pi::TupleFormat& format) {
  const std::uint64_t size = (field_bits(field, format) + 7U) / 8;
  std::uint64_t begin = 0;
  if (field == Field::app_tag) begin = format.guard_size();
  if (field == Field::storage_tag) begin = format.guard_size() + 2;
  if (field == Field::ref_tag) begin = format.size() - size;
  return {begin, begin + size};
}

std::string_view name(Severity severity) { return row(severities, severity); }
std::string_view name(Field field) { return row(fields, field).name; }
std::string_view title(Field field) { return row(fields, field).title; }
std::string_view name(CommandFindingKind kind) { return row(command_finding_kinds, kind).name; }
std::string_view title(CommandFindingKind kind) { return row(command_finding_kinds, kind).title; }
std::string_view name(Side side) { return row(sides, side); }

}  // namespace t10pi::events
