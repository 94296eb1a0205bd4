#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/range_set.h"
#include "scsi/block_command.h"

// The lists of block ranges that some commands carry in their data. Each parser returns nothing unless the
// whole list is there.
namespace t10pi::scsi {

struct BlockRange {
  pi::Lba lba;
  std::uint64_t blocks = 0;
  std::optional<Tags> tags;
};

// The LBAs of `blocks` blocks from `lba`, stopping at the last LBA there can be.
Range lba_range(pi::Lba lba, std::uint64_t blocks);

std::uint64_t scattered_list_size(const BlockCommand& command);
std::optional<std::vector<BlockRange>> parse_scattered_list(const BlockCommand& command, Bytes data);

std::optional<std::vector<BlockRange>> parse_unmap_list(Bytes data);

}  // namespace t10pi::scsi
