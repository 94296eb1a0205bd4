#pragma once

#include <cstdint>
#include <optional>

#include "nvme/entry.h"
#include "pi/tuple.h"

namespace t10pi::nvme {

enum class Operation : std::uint8_t {
  read,
  write,
  compare,
  zone_append,
  // No blocks travel with these.
  verify,
  write_zeroes,
  write_uncorrectable,
};

// What a command asks the controller to check.
struct Checks {
  bool guard = false;
  bool app_tag = false;
  bool ref_tag = false;
  bool storage_tag = false;
};

struct Tags {
  std::uint64_t storage = 0;
  std::uint64_t reference = 0;
};

// An I/O command that names one range of blocks.
struct BlockCommand {
  Operation operation = Operation::read;
  pi::Lba lba;  // For Zone Append, where the zone starts.
  std::uint32_t blocks = 0;
  std::uint8_t prinfo = 0;
  bool pract = false;  // The controller makes the PI of a write, and strips that of a read.
  Checks checks;
  std::uint16_t app_tag = 0;
  std::uint16_t app_tag_mask = 0;  // A 1 bit is compared.
  // The 80 bits that hold the storage tag above the initial reference tag.
  std::uint16_t tag_space_high = 0;
  std::uint64_t tag_space_low = 0;

  [[nodiscard]] bool moves_blocks() const { return operation <= Operation::zone_append; }
  [[nodiscard]] bool changes_medium() const;
  // Each width is at most 64 bits; bits of the command above their sum are ignored.
  [[nodiscard]] Tags tags(unsigned storage_tag_bits, unsigned ref_tag_bits) const;
};

// Nothing for the other commands of an I/O queue.
std::optional<BlockCommand> decode_block_command(const Entry& entry);

}  // namespace t10pi::nvme
