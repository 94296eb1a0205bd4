#include "redact/fields/scsi_fields.h"

#include "scsi/opcode.h"

namespace t10pi::redact {
namespace {

constexpr std::uint8_t variable_length_cdb = 0x7F;

// Their CDBs hold nothing but flags, addresses, lengths, page codes and tags. Those of others may hold an
// ATA register, an object's name or a vendor's anything.
constexpr auto plain_opcodes = std::to_array<std::uint8_t>({
    0x00, 0x01, 0x03, 0x04, 0x05, 0x07, 0x08, 0x0A, 0x0B, 0x0F, 0x10, 0x11, 0x12, 0x13, 0x14,
    0x15, 0x16, 0x17, 0x19, 0x1A, 0x1B, 0x1E, 0x25, 0x28, 0x2A, 0x2B, 0x2E, 0x2F, 0x34, 0x35,
    0x37, 0x38, 0x3E, 0x3F, 0x41, 0x42, 0x44, 0x48, 0x4C, 0x4D, 0x50, 0x51, 0x52, 0x53, 0x55,
    0x56, 0x57, 0x5A, 0x5E, 0x5F, 0x80, 0x81, 0x82, 0x88, 0x89, 0x8A, 0x8B, 0x8E, 0x8F, 0x90,
    0x91, 0x92, 0x93, 0x94, 0x95, 0x9A, 0x9C, 0x9E, 0x9F, 0xA0, 0xA8, 0xAA, 0xAE, 0xAF,
});
constexpr std::uint32_t last_block_action = 0x0011;  // Of the 32-byte commands.

scsi::Cdb padded(Bytes cdb) {
  scsi::Cdb whole{};
  std::ranges::copy(cdb.first(std::min(cdb.size(), whole.size())), whole.begin());
  return whole;
}

void sift_sense(const Sieve& sense) {
  const std::uint8_t format = bits(sense[0], 6, 0);
  if (format < 0x70 || format > 0x73) return;
  sense.keep(0, 1);
  sense.keep(7, 1);
  const Sieve stated = sense.part(0, sense.size() > 7 ? 8U + sense[7] : sense.size());
  if (format <= 0x71) {
    stated.keep(2, 1);
    if (bit(sense[0], 7)) stated.keep(3, 4);
    sense.keep(12, 2);  // Some targets overwrite the length.
    if (bit(stated[15], 7)) stated.keep(15, 3);
    return;
  }
  stated.keep(1, 3);
  for (std::size_t at = 8; at < stated.size(); at += 2U + stated[at + 1]) {
    const Sieve descriptor = stated.part(at, 2U + stated[at + 1]);
    descriptor.keep(0, 2);
    const std::uint8_t type = descriptor[0];
    if (type == 0x00 || type == 0x0D) descriptor.keep(2, 1);
    if ((type == 0x00 || type == 0x0D) && bit(descriptor[2], 7)) descriptor.keep(type == 0x00 ? 4 : 8, 8);
    if (type == 0x02) descriptor.keep(4, 3);
    if (type == 0x04 || type == 0x05) descriptor.keep(3, 1);
  }
}

void sift_designators(const Sieve& page, Pseudonyms& names) {
  for (std::size_t at = 4; at < page.size(); at += 4U + page[at + 3]) {
    page.keep(at, 2);
    page.keep(at + 3, 1);
    const Sieve value = page.part(at + 4, page[at + 3]);
    const std::uint8_t type = bits(page[at + 1], 3, 0);
    if (type >= 4 && type <= 6) {  // The number of a port or group.
      value.keep(2, 2);
      continue;
    }
    const bool is_binary = bits(page[at], 3, 0) == 1;
    value.write_pseudonym(names, !is_binary);
    if (type == 3 && is_binary) value.keep_bits(0, 0xF0);  // The form of the NAA name.
  }
}

void sift_inquiry(const scsi::Cdb& cdb, const Sieve& reply, Pseudonyms& names) {
  if (!bit(cdb[1], 0)) {
    reply.keep(0, 8);
    reply.part(8, 8).write_text("REDACTED");
    reply.part(16, 20).write_text("");
    return;
  }
  reply.keep(0, 2);
  if (reply[1] != cdb[2]) return;
  reply.keep(2, 2);
  const Sieve page = reply.part(0, 4 + reply.be16(2));
  switch (cdb[2]) {
    case 0x80: return page.part(4).write_text("REDACTED");
    case 0x83: return sift_designators(page, names);
    case 0x86: return page.keep(4, 10);
    case 0xB0: return page.keep(4, 60);
    case 0xB1:
    case 0xB2: return page.keep(4, 4);
    case 0x00:
      // The supported pages, which rise.
      for (std::size_t at = 4; at < page.size() && (at == 4 || page[at] > page[at - 1]); ++at)
        page.keep(at, 1);
      return;
    default: return;
  }
}

void sift_control_page(const Sieve& page) {
  if (!bit(page[0], 6)) return page.keep(2, 4);
  if (page[1] == 0xF0) page.keep(4, 3);
  for (std::size_t at = 16; page[1] == 0x02 && at < page.size(); at += 24) {  // Application tags.
    page.keep_bits(at, 0x80);
    page.keep(at + 6, 18);
    if (bit(page[at], 7)) break;
  }
}

void sift_mode_data(bool ten_byte, const Sieve& data) {
  const std::size_t header = ten_byte ? 8 : 4;
  const std::size_t descriptors = ten_byte ? data.be16(6) : data[3];
  data.keep(0, header + std::min<std::size_t>(descriptors, 16));
  for (std::size_t at = header + descriptors; at < data.size();) {
    const bool has_subpage = bit(data[at], 6);
    const Sieve page = data.part(at, has_subpage ? 4 + data.be16(at + 2) : 2U + data[at + 1]);
    page.keep(0, has_subpage ? 4 : 2);
    if (bits(page[0], 5, 0) == 0x0A) sift_control_page(page);
    at += page.size();
  }
}

bool sift_reply(const scsi::Cdb& cdb, const Sieve& data, Pseudonyms& names) {
  switch (cdb[0]) {
    case 0x03: sift_sense(data); break;
    case 0x12: sift_inquiry(cdb, data, names); break;
    case 0x1A: sift_mode_data(false, data.part(0, 1U + data[0])); break;
    case 0x5A: sift_mode_data(true, data.part(0, 2 + data.be16(0))); break;
    case 0x25: data.keep(0, 8); break;
    case 0x9E:
      if (scsi::service_action(cdb) != 0x10) return false;
      data.keep(0, 16);
      break;
    case 0xA0:  // REPORT LUNS
      data.keep(0, 4);
      for (std::size_t at = 8; at < data.size() && at < 8 + data.be16(2); at += 8) data.keep(at, 2);
      break;
    default: return false;
  }
  return true;
}

bool sift_parameters(const scsi::Cdb& cdb, const Sieve& data) {
  switch (cdb[0]) {
    case 0x04: data.keep(0, bit(cdb[1], 5) ? 4 : 2); break;
    case 0x15: sift_mode_data(false, data.part(0, cdb[4])); break;
    case 0x55: sift_mode_data(true, data.part(0, be16(cdb, 7))); break;
    case 0x42:  // UNMAP
      data.keep(0, 4);
      for (std::size_t at = 8; at + 16 <= std::min(data.size(), 8 + data.be16(2)); at += 16)
        data.keep(at, 12);
      break;
    default: return false;
  }
  return true;
}

}  // namespace

scan::Buffer allowed_cdb(Bytes cdb) {
  const scsi::Cdb whole = padded(cdb);
  scan::Buffer allowed(std::min(cdb.size(), whole.size()));
  const Sieve fields(cdb.first(allowed.size()), allowed);
  const bool is_variable = whole[0] == variable_length_cdb;
  if (is_variable ? scsi::service_action(whole) <= last_block_action
                  : std::ranges::binary_search(plain_opcodes, whole[0])) {
    fields.keep(0, scsi::cdb_length(whole, cdb.size()));
  } else if (is_variable) {
    fields.keep(0, 1);
    fields.keep(7, 3);
  } else {
    fields.keep(0, 1);
    fields.keep_bits(1, 0x1F);
  }
  return allowed;
}

scan::Buffer allowed_sense(Bytes sense) {
  scan::Buffer allowed(sense.size());
  sift_sense({sense, allowed});
  return allowed;
}

bool sift_scsi_data(Bytes cdb, transport::Direction direction, const Sieve& data, Pseudonyms& names) {
  return direction == transport::Direction::read ? sift_reply(padded(cdb), data, names)
                                                 : sift_parameters(padded(cdb), data);
}

bool states_its_length(Bytes cdb, const Sieve& data) {
  const scsi::Cdb whole = padded(cdb);
  switch (whole[0]) {
    case 0x12: return data.size() == (bit(whole[1], 0) ? 4 + data.be16(2) : 5U + data[4]);
    case 0x1A: return data.size() == 1U + data[0];
    case 0x5A: return data.size() == 2 + data.be16(0);
    default: return false;
  }
}

std::size_t scattered_list_length(Bytes cdb) {
  constexpr std::size_t entry_size = 32;
  const scsi::Cdb whole = padded(cdb);
  const std::uint32_t action = scsi::service_action(whole);
  if (whole[0] == 0x9F && action == 0x12) return (be16(whole, 8) + 1U) * entry_size;
  return whole[0] == variable_length_cdb && action == 0x11 ? (be16(whole, 16) + 1U) * entry_size : 0;
}

void sift_scattered_list(Bytes cdb, const Sieve& list) {
  for (std::size_t at = 32; at < list.size(); at += 32)
    list.keep(at, cdb[0] == variable_length_cdb ? 20 : 12);
}

}  // namespace t10pi::redact
