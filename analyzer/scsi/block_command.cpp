#include "scsi/block_command.h"

#include <algorithm>

namespace t10pi::scsi {
namespace {

struct Field {
  std::uint8_t at = 0;
  std::uint8_t size = 0;
};

// Where a CDB keeps its fields.
struct Form {
  std::uint8_t length;
  std::uint8_t flags;  // The byte whose top three bits are the protect field; 0 for none.
  Field lba;
  Field count;
  bool tags = false;
};

constexpr Form cdb6{6, 0, {1, 3}, {4, 1}};
constexpr Form cdb10{10, 1, {2, 4}, {7, 2}};
constexpr Form cdb12{12, 1, {2, 4}, {6, 4}};
constexpr Form cdb16{16, 1, {2, 8}, {10, 4}};
constexpr Form cdb16_count_in_13{16, 1, {2, 8}, {13, 1}};
constexpr Form cdb16_count_in_12{16, 1, {2, 8}, {12, 2}};
constexpr Form cdb16_scattered{16, 2, {}, {10, 4}};
constexpr Form cdb32{32, 10, {12, 8}, {28, 4}, true};
constexpr Form cdb32_untagged{32, 10, {12, 8}, {28, 4}};
constexpr Form cdb32_scattered{32, 10, {}, {28, 4}, true};

struct Row {
  std::uint8_t code;
  std::uint32_t action;
  std::string_view name;
  Form form;
  block::Operation operation;
};

using enum block::Operation;

// The busiest commands come first.
constexpr auto rows = std::to_array<Row>({
    {0x28, no_action, "READ (10)", cdb10, read},
    {0x2A, no_action, "WRITE (10)", cdb10, write},
    {0x88, no_action, "READ (16)", cdb16, read},
    {0x8A, no_action, "WRITE (16)", cdb16, write},
    {0x7F, 0x09, "READ (32)", cdb32, read},
    {0x7F, 0x0B, "WRITE (32)", cdb32, write},
    {0x08, no_action, "READ (6)", cdb6, read},
    {0x0A, no_action, "WRITE (6)", cdb6, write},
    {0xA8, no_action, "READ (12)", cdb12, read},
    {0xAA, no_action, "WRITE (12)", cdb12, write},
    {0x2F, no_action, "VERIFY (10)", cdb10, verify},
    {0xAF, no_action, "VERIFY (12)", cdb12, verify},
    {0x8F, no_action, "VERIFY (16)", cdb16, verify},
    {0x7F, 0x0A, "VERIFY (32)", cdb32, verify},
    {0x2E, no_action, "WRITE AND VERIFY (10)", cdb10, write},
    {0xAE, no_action, "WRITE AND VERIFY (12)", cdb12, write},
    {0x8E, no_action, "WRITE AND VERIFY (16)", cdb16, write},
    {0x7F, 0x0C, "WRITE AND VERIFY (32)", cdb32, write},
    {0x41, no_action, "WRITE SAME (10)", cdb10, write_same},
    {0x93, no_action, "WRITE SAME (16)", cdb16, write_same},
    {0x7F, 0x0D, "WRITE SAME (32)", cdb32, write_same},
    {0x89, no_action, "COMPARE AND WRITE", cdb16_count_in_13, compare_and_write},
    {0x8B, no_action, "ORWRITE (16)", cdb16, orwrite},
    {0x7F, 0x0E, "ORWRITE (32)", cdb32_untagged, orwrite},
    {0x9C, no_action, "WRITE ATOMIC (16)", cdb16_count_in_12, write},
    {0x7F, 0x0F, "WRITE ATOMIC (32)", cdb32, write},
    {0x9A, no_action, "WRITE STREAM (16)", cdb16_count_in_12, write},
    {0x7F, 0x10, "WRITE STREAM (32)", cdb32, write},
    {0x9F, 0x12, "WRITE SCATTERED (16)", cdb16_scattered, write_scattered},
    {0x7F, 0x11, "WRITE SCATTERED (32)", cdb32_scattered, write_scattered},
    {0x50, no_action, "XDWRITE (10)", cdb10, xdwrite},
    {0x7F, 0x04, "XDWRITE (32)", cdb32_untagged, xdwrite},
    {0x52, no_action, "XDREAD (10)", cdb10, xdread},
    {0x7F, 0x03, "XDREAD (32)", cdb32_untagged, xdread},
    {0x53, no_action, "XDWRITEREAD (10)", cdb10, xdwriteread},
    {0x7F, 0x07, "XDWRITEREAD (32)", cdb32_untagged, xdwriteread},
    {0x51, no_action, "XPWRITE (10)", cdb10, xpwrite},
    {0x7F, 0x06, "XPWRITE (32)", cdb32_untagged, xpwrite},
});

std::uint64_t blocks_to_verify(std::uint8_t flags, std::uint64_t count) {
  const std::uint8_t byte_check = bits(flags, 2, 1);
  if (byte_check == 1) return count;
  return byte_check == 3 && count != 0 ? 1 : 0;
}

void lay_out_buffers(const Form& form, std::uint8_t flags, block::Request& command) {
  const std::uint64_t count = command.blocks;
  const bool with_pi = command.protect.value_or(0) != 0;
  const block::Buffer xored{count, bit(flags, 0), true};
  switch (command.operation) {
    case read: command.in = {count, with_pi}; break;
    case verify: command.out = {blocks_to_verify(flags, count), with_pi}; break;
    case write_same: command.out = {form.length > 10 && bit(flags, 0) ? 0U : 1U, with_pi}; break;  // NDOB
    case compare_and_write: command.out = {2 * count, with_pi}; break;
    case write_zeroes: break;
    case xdread: command.in = xored; break;
    case xpwrite: command.out = xored; break;
    case xdwriteread: command.in = xored; [[fallthrough]];
    case write:
    case append:
    case orwrite:
    case write_scattered:
    case xdwrite: command.out = {count, with_pi}; break;
  }
  for (block::Buffer* buffer : {&command.in, &command.out}) buffer->has_pi &= buffer->blocks != 0;
}

}  // namespace

std::optional<block::Request> decode_block_command(const Cdb& cdb, std::size_t length) {
  const std::uint32_t action = service_action(cdb);
  const auto* row = std::ranges::find_if(
      rows, [&](const Row& entry) { return entry.code == cdb[0] && entry.action == action; });
  if (row == rows.end() || length < row->form.length) return std::nullopt;

  const Form& form = row->form;
  const std::uint8_t flags = form.flags != 0 ? cdb[form.flags] : 0;
  block::Request command{
      .name = row->name,
      .operation = row->operation,
      .lba = {big_endian(cdb, form.lba.at, form.lba.size)},
      .blocks = big_endian(cdb, form.count.at, form.count.size),
      .has_tag_fields = form.tags,
      .may_unmap = row->operation == write_same && bit(flags, 3),
      .disables_write = (row->operation == xdwrite || row->operation == xdwriteread) && bit(flags, 2)};
  if (form.length == 6) {
    command.lba.value &= 0x1FFFFFU;
    if (command.blocks == 0) command.blocks = 256;
  } else if (row->operation != xdread && row->operation != xpwrite) {
    command.protect = bits(flags, 7, 5);
    command.duties = pi::protect_codes.at(*command.protect).duties;
  }
  if (row->operation == write_scattered) {
    command.scattered_data_offset = be16(cdb, form.tags ? 12 : 4);
    command.scattered_ranges = be16(cdb, form.tags ? 16 : 8);
  } else if (form.tags) {
    command.tags = block::Tags{{be32(cdb, 20)}, be16(cdb, 24), be16(cdb, 26)};
  }
  lay_out_buffers(form, flags, command);
  return command;
}

}  // namespace t10pi::scsi
