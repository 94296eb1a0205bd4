#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "pi/tuple.h"
#include "scsi/opcode.h"

namespace t10pi::scsi {

// The tag fields of a 32-byte CDB, or of a WRITE SCATTERED (32) descriptor.
struct Tags {
  std::uint32_t initial_ref_tag = 0;
  std::uint16_t app_tag = 0;
  std::uint16_t app_tag_mask = 0;
};

// What a block command's buffers hold.
enum class Operation : std::uint8_t {
  read,
  write,
  verify,
  write_same,
  compare_and_write,
  orwrite,
  write_scattered,
  xdwrite,
  xdread,
  xdwriteread,
  xpwrite,
};

// One direction of a block command's data.
struct BlockBuffer {
  std::uint64_t blocks = 0;
  bool has_pi = false;
  bool xored = false;  // The PI is XORed along with the data, and no device checks it.
};

struct BlockCommand {
  std::string_view name;
  Operation operation = Operation::read;
  pi::Lba lba;
  std::uint64_t blocks = 0;             // As the CDB gives it.
  std::optional<std::uint8_t> protect;  // Empty where the CDB has no such field.
  bool has_tag_fields = false;          // Type 2 needs them, and the other types refuse them.
  bool disables_write = false;
  std::optional<Tags> tags;
  BlockBuffer in;
  BlockBuffer out;
  std::uint16_t scattered_data_offset = 0;  // In blocks.
  std::uint16_t scattered_ranges = 0;

  [[nodiscard]] bool carries_pi() const { return in.has_pi || out.has_pi; }
  [[nodiscard]] bool changes_medium() const;
  // Whether a PI error that the device reports may lie in the stored blocks and not in the data sent.
  [[nodiscard]] bool reads_medium() const;
};

// Nothing if the CDB, of which `length` bytes arrived, is not one of a disk's data commands.
std::optional<BlockCommand> decode_block_command(const Cdb& cdb, std::size_t length);

}  // namespace t10pi::scsi
