#include "nvme/block_command.h"

#include <bit>

#include "nvme/opcode.h"

namespace t10pi::nvme {
namespace {

using block::Operation;

// Bits of command dword 12.
constexpr unsigned namespace_zeroes_bit = 23;
constexpr unsigned storage_tag_check_bit = 24;
constexpr unsigned deallocate_bit = 25;
constexpr unsigned ref_tag_check_bit = 26;
constexpr unsigned app_tag_check_bit = 27;
constexpr unsigned guard_check_bit = 28;
constexpr unsigned pract_bit = 29;

std::optional<Operation> operation_of(const Entry& entry) {
  switch (entry.opcode()) {
    case 0x01: return Operation::write;
    case 0x02: return Operation::read;
    case 0x04:
      return Operation::write_same;  // Write Uncorrectable: the blocks change, and no data tells how.
    case 0x05:
    case 0x0C: return Operation::verify;
    case 0x08:
      return entry.flag(12, namespace_zeroes_bit) ? std::nullopt : std::optional(Operation::write_zeroes);
    case 0x7D: return Operation::append;
    default: return std::nullopt;
  }
}

bool pi_travels(const Entry& entry, std::uint64_t blocks, std::uint64_t length, const pi::Format& known) {
  if (known.type == pi::ProtectionType::none) return false;
  const std::uint64_t wire_block = length / blocks;
  const std::uint64_t beyond_data = wire_block - std::bit_floor(wire_block);
  if (entry.flag(12, pract_bit)) {
    // PI that fills the metadata is stripped. In larger metadata a read's PI stays, and a write's is made
    // anew.
    const bool is_read = entry.opcode() == 0x02;
    return is_read && beyond_data != 0 && known.metadata_length.value_or(beyond_data) > known.tuple().size();
  }
  const bool asks_for_checks = entry.field(12, guard_check_bit, ref_tag_check_bit) != 0;
  const bool has_room_for_pi = length % blocks == 0 ? beyond_data >= 8 : known.type.has_value();
  return asks_for_checks || has_room_for_pi;
}

}  // namespace

std::uint8_t prinfo_of(const Entry& entry) {
  return static_cast<std::uint8_t>(entry.field(12, pract_bit, ref_tag_check_bit));
}

std::optional<block::Request> decode_block_command(const Entry& entry, std::uint64_t length,
                                                   const pi::Format& known) {
  const std::optional<Operation> operation = operation_of(entry);
  if (!operation) return std::nullopt;
  const auto duty = [&](unsigned check_bit) {
    return entry.flag(12, check_bit) ? pi::Duty::must : pi::Duty::waived;
  };
  block::Request request{
      .name = find_opcode(entry, false).name,
      .operation = *operation,
      .lba = {entry.lba()},
      .blocks = entry.field(12, 15, 0) + 1,
      .duties = {duty(guard_check_bit), duty(app_tag_check_bit), duty(ref_tag_check_bit),
                 duty(storage_tag_check_bit)},
      .always_tagged = true,
      .may_unmap = operation == Operation::write_zeroes && entry.flag(12, deallocate_bit),
      .tags = block::Tags{{std::uint64_t{entry.dword(3)} << 32U | entry.dword(14), le16(entry.bytes, 8)},
                          le16(entry.bytes, 60),
                          le16(entry.bytes, 62)},
  };
  // The low bits of an opcode tell which way its data goes.
  if (const unsigned way = entry.opcode() % 4U; way != 0)
    (way == 1 ? request.out : request.in) =
        block::Buffer{request.blocks, pi_travels(entry, request.blocks, length, known)};
  return request;
}

}  // namespace t10pi::nvme
