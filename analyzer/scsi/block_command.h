#pragma once

#include <optional>

#include "block/request.h"
#include "scsi/opcode.h"

namespace t10pi::scsi {

// Nothing if the CDB, of which `length` bytes arrived, is not one of a disk's data commands.
std::optional<block::Request> decode_block_command(const Cdb& cdb, std::size_t length);

}  // namespace t10pi::scsi
