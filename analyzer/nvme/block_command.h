#pragma once

#include <cstdint>
#include <optional>

#include "block/request.h"
#include "nvme/entry.h"
#include "pi/format.h"

namespace t10pi::nvme {

// Nothing unless it is an I/O command that names one range of blocks. Whether PI travels is not in the
// command alone: it follows from the transfer's `length` and from what is `known` of the format.
std::optional<block::Request> decode_block_command(const Entry& entry, std::uint64_t length,
                                                   const pi::Format& known);

// Of a block command: PRACT, and the check bits of the guard and the application and reference tags.
std::uint8_t prinfo_of(const Entry& entry);

}  // namespace t10pi::nvme
