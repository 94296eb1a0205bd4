#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "scsi/opcode.h"

namespace t10pi::scsi {

// The bit of the Control Data Protection mode page that puts a CRC on a command's blocks.
enum class LbpSwitch : std::uint8_t { lbp_r, lbp_w, rbdp };

struct TapeCommand {
  std::string_view name;
  LbpSwitch governed_by = LbpSwitch::lbp_r;
  std::uint32_t length = 0;  // Blocks if `fixed`, else bytes, CRC included. 0 if no data moves.
  bool fixed = false;
  bool suppress_wrong_length = false;  // SILI
  bool bytes_reversed = false;         // READ REVERSE with BYTORD=0

  [[nodiscard]] bool is_data_out() const { return governed_by == LbpSwitch::lbp_w; }
  [[nodiscard]] std::uint32_t blocks() const { return fixed || length == 0 ? length : 1; }
};

// Nothing if the CDB is not one of a tape drive's data commands.
std::optional<TapeCommand> decode_tape_command(const Cdb& cdb);

bool is_tape_only(const Cdb& cdb);

// For a device of unknown type: whether this command, moving this many bytes, makes sense for a tape drive
// and not for a disk.
bool looks_like_tape(const Cdb& cdb, std::uint64_t transfer_length);

}  // namespace t10pi::scsi
