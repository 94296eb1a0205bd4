#include "scsi/discovery.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "block/request.h"

namespace t10pi::scsi {
namespace {

// Bits [high:low] of one byte, or `size` whole bytes.
struct FactField {
  FactKind kind;
  std::uint8_t at;
  std::uint8_t high = 7;
  std::uint8_t low = 0;
  std::uint8_t size = 1;
};

using enum FactKind;

constexpr FactField standard_inquiry[] = {{device_type, 0, 4, 0}, {protect, 5, 0, 0}};
constexpr FactField extended_inquiry[] = {{spt, 4, 5, 3},     {grd_chk, 4, 2, 2},   {app_chk, 4, 1, 1},
                                          {ref_chk, 4, 0, 0}, {no_pi_chk, 7, 5, 5}, {p_i_i_sup, 7, 4, 4}};
constexpr FactField capacity_10[] = {{block_length, 4, 7, 0, 4}};
constexpr FactField capacity_16[] = {
    {block_length, 8, 7, 0, 4}, {p_type, 12, 3, 1}, {prot_en, 12, 0, 0}, {p_i_exponent, 13, 7, 4}};
constexpr FactField short_format_header[] = {{protection_field_usage, 0, 2, 0}, {immed, 1, 1, 1}};
constexpr FactField long_format_header[] = {{format_exponent, 3, 3, 0}};
constexpr FactField short_block_descriptor[] = {{descriptor_block_length, 5, 7, 0, 3}};
constexpr FactField long_block_descriptor[] = {{descriptor_block_length, 12, 7, 0, 4}};
constexpr FactField control_page[] = {{dpicz, 2, 3, 3}, {ato, 5, 7, 7}, {atmpe, 5, 5, 5}, {rwwp, 5, 4, 4}};
constexpr FactField data_protection_page[] = {
    {lbp_method, 4}, {lbp_length, 5, 5, 0}, {lbp_w, 6, 7, 7}, {lbp_r, 6, 6, 6}, {rbdp, 6, 5, 5}};

Bytes up_to(Bytes data, std::size_t end) { return data.first(std::min(end, data.size())); }

// Reads the fields of a structure that begins at `base`.
void read_fields(std::span<const FactField> fields, Bytes data, std::size_t base, Discovery& found) {
  for (const FactField& field : fields) {
    const std::size_t at = base + field.at;
    if (at + field.size > data.size()) continue;
    const std::uint64_t value =
        field.size == 1 ? bits(data[at], field.high, field.low) : big_endian(data, at, field.size);
    found.facts.push_back(
        {field.kind, static_cast<std::uint32_t>(value), static_cast<std::uint32_t>(at), field.size});
  }
}

std::string identifier_text(std::string_view prefix, Bytes value, bool is_text) {
  std::string text(prefix);
  for (const std::uint8_t byte : value) {
    if (!is_text) {
      text += fmt::format("{:02x}", byte);
    } else if (byte != 0) {
      text += static_cast<char>(byte);
    }
  }
  return text;
}

// The best designator of the logical unit. A cut-short page names none, as a better one may follow.
std::string best_identifier(Bytes page) {
  constexpr auto preferred = std::to_array<std::pair<std::uint8_t, std::string_view>>(
      {{3, "naa."}, {2, "eui."}, {8, ""}, {1, "t10."}});
  if (page.size() < 4U + be16(page, 2)) return {};
  page = page.first(4U + be16(page, 2));
  for (const auto& [type, prefix] : preferred) {
    for (std::size_t at = 4; at + 4 <= page.size() && at + 4 + page[at + 3] <= page.size();
         at += 4U + page[at + 3]) {
      const Bytes value = page.subspan(at + 4, page[at + 3]);
      if (bits(page[at + 1], 5, 4) != 0 || bits(page[at + 1], 3, 0) != type || all_zero(value)) continue;
      // NAA and EUI-64 designators are binary, whatever code set a target gives them.
      return identifier_text(prefix, value, bits(page[at], 3, 0) != 1 && type != 2 && type != 3);
    }
  }
  return {};
}

void decode_inquiry(const Cdb& cdb, Bytes data, Discovery& found) {
  // A non-zero qualifier means that no device is there.
  if (data.empty() || bits(data[0], 7, 5) != 0) return;
  if (!bit(cdb[1], 0)) {
    read_fields(standard_inquiry, data, 0, found);
    found.is_scsi2 = data.size() > 2 && (bits(data[2], 2, 0) == 1 || bits(data[2], 2, 0) == 2);
    return;
  }
  if (data.size() < 4 || data[1] != cdb[2]) return;
  read_fields(std::span(standard_inquiry).first(1), data, 0, found);
  if (cdb[2] == 0x86) read_fields(extended_inquiry, up_to(data, 4U + be16(data, 2)), 0, found);
  if (cdb[2] == 0x83) found.identifier = best_identifier(data);
}

std::vector<pi::AppTagRange> read_app_tag_ranges(Bytes page) {
  constexpr std::size_t descriptor_size = 24;
  std::vector<pi::AppTagRange> ranges;
  for (std::size_t at = 16; at + descriptor_size <= page.size(); at += descriptor_size) {
    ranges.push_back({block::Extent{{be64(page, at + 8)}, be64(page, at + 16)}.lbas(), be16(page, at + 6)});
    if (bit(page[at], 7)) break;  // LAST
  }
  return ranges;
}

void decode_mode_pages(Bytes data, std::size_t at, Discovery& found) {
  while (at + 2 <= data.size()) {
    const bool has_subpage = bit(data[at], 6);
    if (has_subpage && at + 4 > data.size()) return;
    const std::size_t end = at + (has_subpage ? 4U + be16(data, at + 2) : 2U + data[at + 1]);
    const Bytes through_page = up_to(data, end);
    if (bits(data[at], 5, 0) == 0x0A) {
      if (!has_subpage) read_fields(control_page, through_page, at, found);
      if (has_subpage && data[at + 1] == 0xF0) read_fields(data_protection_page, through_page, at, found);
      if (has_subpage && data[at + 1] == 0x02)
        found.app_tag_ranges = read_app_tag_ranges(through_page.subspan(at));
    }
    at = end;
  }
}

void decode_mode_data(bool ten_byte, Bytes data, Discovery& found) {
  const std::size_t header = ten_byte ? 8 : 4;
  if (data.size() < header) return;
  const std::size_t pages = header + (ten_byte ? be16(data, 6) : data[3]);
  const bool long_lba = ten_byte && bit(data[4], 0);
  read_fields(long_lba ? long_block_descriptor : short_block_descriptor, up_to(data, pages), header, found);
  decode_mode_pages(data, pages, found);
}

void decode_mode_sense(bool ten_byte, const Cdb& cdb, Bytes data, Discovery& found) {
  const bool current_values = bits(cdb[2], 7, 6) == 0;
  if (!current_values || data.size() < 2) return;
  decode_mode_data(ten_byte, up_to(data, ten_byte ? 2U + be16(data, 0) : 1U + data[0]), found);
}

void decode_format_unit(const Cdb& cdb, Bytes data, Discovery& found) {
  found.facts.push_back({fmtpinfo, bits(cdb[1], 7, 6)});
  if (!bit(cdb[1], 4)) return;  // FMTDATA
  read_fields(short_format_header, data, 0, found);
  if (!bit(cdb[1], 5)) return;
  read_fields(long_format_header, data, 0, found);
  if (data.size() > 3) found.p_i_information = bits(data[3], 7, 4);
}

// REPORT TARGET PORT GROUPS. Each group has a port at least, even if its descriptor is cut off.
std::size_t count_target_ports(const Cdb& cdb, Bytes data) {
  if (bits(cdb[1], 4, 0) != 0x0A || data.size() < 8) return 0;
  const std::uint64_t end = std::uint64_t{4} + be32(data, 0);
  std::size_t ports = 0;
  std::size_t at = bits(cdb[1], 7, 5) == 1 && bits(data[4], 6, 4) == 1 ? 8 : 4;
  for (; at + 8 <= std::min<std::uint64_t>(end, data.size()); at += 8 + 4U * data[at + 7])
    ports += data[at + 7];
  return ports + (at + 8 <= end);
}

}  // namespace

std::optional<std::uint32_t> Discovery::find(FactKind kind) const {
  const auto fact = std::ranges::find(facts, kind, &Fact::kind);
  return fact == facts.end() ? std::nullopt : std::optional(fact->value);
}

bool states_its_own_length(Topic topic, const Cdb& cdb, Bytes data) {
  if (data.size() < 5) return false;
  switch (topic) {
    case Topic::inquiry: return data.size() == (bit(cdb[1], 0) ? 4U + be16(data, 2) : 5U + data[4]);
    case Topic::mode_sense_6: return data.size() == 1U + data[0];
    case Topic::mode_sense_10: return data.size() == 2U + be16(data, 0);
    default: return false;
  }
}

Discovery decode_discovery(Topic topic, const Cdb& cdb, Bytes data) {
  Discovery found;
  switch (topic) {
    case Topic::inquiry: decode_inquiry(cdb, data, found); break;
    case Topic::read_capacity_10: read_fields(capacity_10, data, 0, found); break;
    case Topic::read_capacity_16: read_fields(capacity_16, data, 0, found); break;
    case Topic::mode_sense_6: decode_mode_sense(false, cdb, data, found); break;
    case Topic::mode_sense_10: decode_mode_sense(true, cdb, data, found); break;
    case Topic::mode_select_6: decode_mode_data(false, up_to(data, cdb[4]), found); break;
    case Topic::mode_select_10: decode_mode_data(true, up_to(data, be16(cdb, 7)), found); break;
    case Topic::format_unit: decode_format_unit(cdb, data, found); break;
    case Topic::maintenance_in: found.target_ports = count_target_ports(cdb, data); break;
    // Any service action but REPORT CAPABILITIES lists keys.
    case Topic::reservations:
      found.has_reservations = bits(cdb[1], 4, 0) != 2 && data.size() >= 8 && be32(data, 4) != 0;
      break;
    case Topic::reserve: found.has_reservations = true; break;
    default: break;
  }
  return found;
}

}  // namespace t10pi::scsi
