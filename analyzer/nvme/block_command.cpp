#include "nvme/block_command.h"

namespace t10pi::nvme {
namespace {

std::optional<Operation> operation_of(const Entry& entry) {
  switch (entry.opcode()) {
    case 0x01: return Operation::write;
    case 0x02: return Operation::read;
    case 0x04: return Operation::write_uncorrectable;
    case 0x05: return Operation::compare;
    // With Namespace Zeroes set, the range means nothing.
    case 0x08: return entry.flag(12, 23) ? std::nullopt : std::optional(Operation::write_zeroes);
    case 0x0C: return Operation::verify;
    case 0x7D: return Operation::zone_append;
    default: return std::nullopt;
  }
}

std::uint64_t lowest_bits(std::uint64_t value, unsigned count) {
  return count >= 64 ? value : value & ((std::uint64_t{1} << count) - 1);
}

}  // namespace

bool BlockCommand::changes_medium() const {
  return operation != Operation::read && operation != Operation::compare && operation != Operation::verify;
}

Tags BlockCommand::tags(unsigned storage_tag_bits, unsigned ref_tag_bits) const {
  std::uint64_t above = tag_space_low;
  if (ref_tag_bits >= 64) {
    above = tag_space_high;
  } else if (ref_tag_bits != 0) {
    above = std::uint64_t{tag_space_high} << (64 - ref_tag_bits) | tag_space_low >> ref_tag_bits;
  }
  return {lowest_bits(above, storage_tag_bits), lowest_bits(tag_space_low, ref_tag_bits)};
}

std::optional<BlockCommand> decode_block_command(const Entry& entry) {
  const std::optional<Operation> operation = operation_of(entry);
  if (!operation) return std::nullopt;
  return BlockCommand{
      .operation = *operation,
      .lba = {le64(entry.bytes, 40)},
      .blocks = entry.field(12, 15, 0) + 1,
      .prinfo = static_cast<std::uint8_t>(entry.field(12, 29, 26)),
      .pract = entry.flag(12, 29),
      .checks = {entry.flag(12, 28), entry.flag(12, 27), entry.flag(12, 26), entry.flag(12, 24)},
      .app_tag = le16(entry.bytes, 60),
      .app_tag_mask = le16(entry.bytes, 62),
      .tag_space_high = le16(entry.bytes, 8),
      .tag_space_low = std::uint64_t{entry.dword(3)} << 32U | entry.dword(14),
  };
}

}  // namespace t10pi::nvme
