#pragma once

#include <optional>

#include "support/buffer.h"

namespace t10pi::test {

// The fields that most block commands share.
struct BlockFields {
  std::uint64_t lba = 0;
  std::uint64_t blocks = 0;
  unsigned protect = 1;
  unsigned flags = 0;                    // The low five bits of the byte that holds the protect code.
  std::optional<std::uint32_t> ref_tag;  // These three are for 32-byte CDBs. By default, the LBA's low half.
  std::uint16_t app_tag = 0;
  std::uint16_t app_tag_mask = 0;
};

// `size` is 6, 10, 12, 16 or 32; `code` is the opcode, or for 32 the service action.
Buffer block_cdb(std::size_t size, unsigned code, const BlockFields& fields);
Buffer read_cdb(std::size_t size, const BlockFields& fields);
Buffer write_cdb(std::size_t size, const BlockFields& fields);

// `size` is 6 or 16. `length` counts bytes, or blocks if FIXED is among the flags.
Buffer tape_cdb(std::size_t size, unsigned opcode, unsigned flags, std::uint64_t length);

// A CDB of zeros but for its opcode, as long as the opcode's group makes it.
Buffer bare_cdb(unsigned opcode);

}  // namespace t10pi::test
