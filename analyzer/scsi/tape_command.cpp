#include "scsi/tape_command.h"

#include <algorithm>
#include <bit>

#include "scsi/block_command.h"

namespace t10pi::scsi {
namespace {

enum class Kind : std::uint8_t { read, read_reverse, recover, write, verify };

struct TapeRow {
  std::uint8_t code;
  std::string_view name;
  Kind kind;
  std::uint8_t length_at;
};

constexpr auto tape_rows = std::to_array<TapeRow>({
    {0x08, "READ (6)", Kind::read, 2},
    {0x0A, "WRITE (6)", Kind::write, 2},
    {0x0F, "READ REVERSE (6)", Kind::read_reverse, 2},
    {0x13, "VERIFY (6)", Kind::verify, 2},
    {0x14, "RECOVER BUFFERED DATA", Kind::recover, 2},
    {0x81, "READ REVERSE (16)", Kind::read_reverse, 12},
    {0x88, "READ (16)", Kind::read, 12},
    {0x8A, "WRITE (16)", Kind::write, 12},
    {0x8F, "VERIFY (16)", Kind::verify, 12},
});

bool fits_a_disk(const Cdb& cdb, std::uint64_t transfer_length) {
  const auto command = decode_block_command(cdb, cdb.size());
  if (!command) return false;
  if (command->blocks == 0 || transfer_length % command->blocks != 0) return false;
  const std::uint64_t block = transfer_length / command->blocks;
  return std::has_single_bit(block) && block >= 512 && block <= 4096;
}

}  // namespace

std::optional<TapeCommand> decode_tape_command(const Cdb& cdb) {
  const auto* row = std::ranges::find(tape_rows, cdb[0], &TapeRow::code);
  if (row == tape_rows.end()) return std::nullopt;

  TapeCommand command{.name = row->name, .length = be24(cdb, row->length_at), .fixed = bit(cdb[1], 0)};
  if (row->kind == Kind::write || row->kind == Kind::verify) {
    command.governed_by = LbpSwitch::lbp_w;
    if (row->kind == Kind::verify && !bit(cdb[1], 1)) command.length = 0;  // BYTCMP
  } else {
    command.governed_by = row->kind == Kind::recover ? LbpSwitch::rbdp : LbpSwitch::lbp_r;
    command.suppress_wrong_length = bit(cdb[1], 1);
    command.bytes_reversed = row->kind == Kind::read_reverse && !bit(cdb[1], 2);
  }
  return command;
}

bool is_tape_only(const Cdb& cdb) {
  constexpr auto codes = std::to_array<std::uint8_t>({0x05, 0x0F, 0x10, 0x11, 0x13, 0x14});
  return std::ranges::find(codes, cdb[0]) != codes.end();
}

bool looks_like_tape(const Cdb& cdb, std::uint64_t transfer_length) {
  const auto command = decode_tape_command(cdb);
  if (!command || command->length == 0 || transfer_length == 0 || bits(cdb[1], 7, 5) != 0) return false;
  const bool fits_a_tape =
      command->fixed ? transfer_length % command->length == 0 : transfer_length == command->length;
  // A 6-byte CDB fits both only at a disk LBA or two, where it carries no PI that could be missed.
  return fits_a_tape && (cdb_length(cdb, cdb.size()) == 6 || !fits_a_disk(cdb, transfer_length));
}

}  // namespace t10pi::scsi
