#include "support/commands.h"

#include <bit>

namespace t10pi::test {
namespace {

unsigned flag(bool set, unsigned position) { return set ? 1U << position : 0; }
std::uint64_t exponent(Format format) {
  return static_cast<unsigned>(std::countr_zero(format.intervals_per_block));
}
std::size_t cdb_size(Format format) { return format.type == 2 ? 32 : 16; }

Buffer subpage(std::uint8_t page, std::uint8_t code, View body) {
  return join({be(1, page | 0x40U), be(1, code), be(2, body.size()), body});
}

Buffer mode_parameters(const ModeData& data) {
  Buffer descriptor;
  if (data.block_length) descriptor = join({Buffer(data.long_lba ? 12 : 4), be(4, *data.block_length)});
  Buffer header(data.ten_byte ? 8 : 4);
  put_be(header, header.size() - 1, 1, descriptor.size());
  if (data.long_lba) header.at(4) = 1;
  return join({header, descriptor, data.pages});
}

void put_mode_length(Buffer& cdb, std::size_t length) {
  cdb.size() == 10 ? put_be(cdb, 7, 2, length) : put_be(cdb, 4, 1, length);
}

}  // namespace

Exchange disk_read(Format format, std::uint64_t lba, const Payload& payload, unsigned protect) {
  return {.cdb = read_cdb(cdb_size(format), {lba, payload.blocks(), protect}),
          .data_in = protect == 0 ? payload.user_data() : payload.bytes()};
}

Exchange disk_write(Format format, std::uint64_t lba, const Payload& payload, unsigned protect) {
  return {.cdb = write_cdb(cdb_size(format), {lba, payload.blocks(), protect}),
          .data_out = protect == 0 ? payload.user_data() : payload.bytes()};
}

Exchange unmap(std::uint64_t lba, std::uint32_t blocks) {
  return {.cdb = block_cdb(10, 0x42, {.blocks = 24, .protect = 0}),
          .data_out = join({be(2, 22), be(2, 16), Buffer(4), be(8, lba), be(4, blocks), Buffer(4)})};
}

Exchange tape_read(const Buffer& block, std::size_t asked, unsigned flags) {
  if (asked == 0) asked = block.size();
  return {.cdb = tape_cdb(6, 0x08, flags, asked), .data_in = slice(block, 0, asked), .read_length = asked};
}

Exchange tape_write(const Buffer& block) {
  return {.cdb = tape_cdb(6, 0x0A, 0, block.size()), .data_out = block};
}

Exchange inquiry(std::uint8_t device_type, bool protect) {
  return {.cdb = {0x12, 0, 0, 0, 96, 0},
          .data_in = join({Buffer{device_type, 0, 6, 2, 31}, be(1, flag(protect, 0)), Buffer{0, 2},
                           ascii("EXAMPLE BUILT DEVICE    0001")}),
          .read_length = 96};
}

Exchange vpd_page(std::uint8_t page, View body) {
  return {.cdb = {0x12, 1, page, 0, 255, 0},
          .data_in = join({Buffer{0, page}, be(2, body.size()), body}),
          .read_length = 255};
}

Exchange extended_inquiry(const DeviceChecks& checks) {
  Buffer body(60);
  put_be(body, 0, 1, 0x38U | flag(checks.guard, 2) | flag(checks.app_tag, 1) | flag(checks.ref_tag, 0));
  put_be(body, 3, 1, 0x10U | flag(checks.no_pi_chk, 5));
  return vpd_page(0x86, body);
}

Exchange identification(std::uint64_t unit_naa, std::uint64_t port_naa) {
  return vpd_page(0x83,
                  join({Buffer{1, 0x13, 0, 8}, be(8, port_naa), Buffer{1, 0x03, 0, 8}, be(8, unit_naa)}));
}

Exchange target_port_groups(std::size_t groups) {
  Exchange exchange{.cdb = {0xA3, 0x0A, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0}, .data_in = be(4, 12 * groups)};
  for (std::size_t group = 1; group <= groups; ++group)
    exchange.data_in = join({exchange.data_in, be(4, group), be(4, 1), be(4, group)});
  return exchange;
}

Exchange read_capacity_10(std::uint32_t block_length) {
  return {.cdb = bare_cdb(0x25), .data_in = join({be(4, 0xFFFFFFFF), be(4, block_length)})};
}

Exchange read_capacity_16(Format format, std::size_t allocation_length) {
  Buffer data = join({be(8, last_lba), be(4, format.block_length), Buffer(20)});
  if (format.type != 0) put_be(data, 12, 1, (format.type - 1) << 1U | 1U);
  put_be(data, 13, 1, exponent(format) << 4U);
  return {.cdb = block_cdb(16, 0x9E, {.blocks = allocation_length, .protect = 0, .flags = 0x10}),
          .data_in = slice(data, 0, allocation_length)};
}

Exchange format_unit(Format format, bool long_header, bool immediate) {
  const Buffer fmtpinfo_of_type{0x00, 0x80, 0xC0, 0xC0};
  Buffer cdb = bare_cdb(0x04);
  put_be(cdb, 1, 1, fmtpinfo_of_type.at(format.type) | flag(long_header, 5) | 0x10U);
  Buffer header(long_header ? 8 : 4);
  put_be(header, 0, 1, flag(format.type == 3, 0));
  put_be(header, 1, 1, flag(immediate, 1));
  if (long_header) put_be(header, 3, 1, exponent(format));
  return {.cdb = cdb, .data_out = header};
}

Buffer control_page(const ControlBits& bits) {
  Buffer page = join({Buffer{0x0A, 10}, Buffer(10)});
  put_be(page, 2, 1, flag(bits.dpicz, 3));
  put_be(page, 5, 1, flag(bits.ato, 7) | flag(bits.atmpe, 5) | flag(bits.rwwp, 4));
  return page;
}

Buffer application_tag_page(const std::vector<TagRange>& ranges) {
  Buffer body(12);
  std::uint64_t lba = 0;
  for (const TagRange& range : ranges) {
    append(body, join({be(1, flag(&range == &ranges.back(), 7)), Buffer(5), be(2, range.tag), be(8, lba),
                       be(8, range.blocks)}));
    lba += range.blocks;
  }
  return subpage(0x0A, 0x02, body);
}

Buffer data_protection_page(Lbp method, bool on_write, bool on_read, bool on_recover) {
  Buffer body(28);
  if (method != Lbp::off) {
    body[0] = static_cast<std::uint8_t>(method);
    body[1] = 4;
    put_be(body, 2, 1, flag(on_write, 7) | flag(on_read, 6) | flag(on_recover, 5));
  }
  return subpage(0x0A, 0xF0, body);
}

Exchange mode_sense(const ModeData& data) {
  Buffer reply = mode_parameters(data);
  const std::size_t length_size = data.ten_byte ? 2 : 1;
  put_be(reply, 0, length_size, reply.size() - length_size);
  Buffer cdb = bare_cdb(data.ten_byte ? 0x5A : 0x1A);
  put_be(cdb, 1, 1, flag(!data.block_length, 3) | flag(data.long_lba, 4));
  put_be(cdb, 2, 1, data.page_control << 6U | (data.pages.empty() ? 0U : data.pages[0] & 0x3FU));
  if (!data.pages.empty() && (data.pages[0] & 0x40U) != 0) cdb[3] = data.pages[1];
  put_mode_length(cdb, 252);
  return {.cdb = cdb, .data_in = reply, .read_length = 252};
}

Exchange mode_select(const ModeData& data) {
  const Buffer parameters = mode_parameters(data);
  Buffer cdb = bare_cdb(data.ten_byte ? 0x55 : 0x15);
  cdb[1] = 0x10;
  put_mode_length(cdb, parameters.size());
  return {.cdb = cdb, .data_out = parameters};
}

}  // namespace t10pi::test
