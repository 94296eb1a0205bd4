#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "base/range_set.h"
#include "pi/check.h"

// A block command and its answer, in terms that belong to no command set.
namespace t10pi::block {

// The tags that a command expects.
struct Tags {
  pi::TagSpace initial;
  std::uint16_t app_tag = 0;
  std::uint16_t app_tag_mask = 0;
};

// Consecutive blocks.
struct Extent {
  pi::Lba lba;
  std::uint64_t blocks = 0;
  std::optional<Tags> tags;

  // Stops at the last LBA there can be.
  [[nodiscard]] Range lbas() const { return {lba.value, lba.value + std::min(blocks, ~lba.value)}; }
};

// What a command's buffers hold.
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
  write_zeroes,  // Nothing travels, and the blocks then read as zeros.
  append,        // A write to a place that the device chooses, at or after the LBA.
};

// One direction of a command's data.
struct Buffer {
  std::uint64_t blocks = 0;
  bool has_pi = false;
  bool xored = false;  // The PI is XORed along with the data, and no device checks it.
};

struct Request {
  std::string_view name;
  Operation operation = Operation::read;
  pi::Lba lba;
  std::uint64_t blocks = 0;             // As the command gives it.
  std::optional<std::uint8_t> protect;  // Empty where the command has no such field.
  pi::Duties duties;
  bool has_tag_fields = false;  // Type 2 needs them, and the other types refuse them.
  bool always_tagged = false;   // As in NVMe: `tags` serve every type, and the host owns the application tag.
  bool may_unmap = false;
  bool disables_write = false;
  std::optional<Tags> tags;
  Buffer in;
  Buffer out;
  std::uint16_t scattered_data_offset = 0;  // In blocks.
  std::uint16_t scattered_ranges = 0;

  [[nodiscard]] bool carries_pi() const { return in.has_pi || out.has_pi; }
  [[nodiscard]] bool is_scattered() const { return operation == Operation::write_scattered; }
  [[nodiscard]] bool changes_medium() const;
  // Whether a PI error that the device reports may lie in the stored blocks and not in the data sent.
  [[nodiscard]] bool reads_medium() const;
  // All that it may touch.
  [[nodiscard]] Range lbas() const;
  // Whether the form of the command suits a unit of this type.
  [[nodiscard]] bool suits(pi::ProtectionType type) const;
};

}  // namespace t10pi::block
