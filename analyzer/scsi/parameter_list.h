#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "block/request.h"

// The lists of block ranges that some commands carry in their data. Each parser returns nothing unless the
// whole list is there.
namespace t10pi::scsi {

std::uint64_t scattered_list_size(const block::Request& command);
std::optional<std::vector<block::Extent>> parse_scattered_list(const block::Request& command, Bytes data);

std::optional<std::vector<block::Extent>> parse_unmap_list(Bytes data);

}  // namespace t10pi::scsi
