#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "hostlog/event.h"
#include "hostlog/lines/pattern.h"

namespace t10pi::hostlog {

// What a message contributes. From `check` on they are in the order in which one failure's lines are logged.
enum class Part : std::uint8_t {
  subject,  // Names the device, and perhaps the command, of the message that follows it.
  capacity,
  protection,
  suppressed,
  check,
  hint,     // It accompanies some PI errors, and proves none.
  cam_cdb,  // FreeBSD logs the CDB first, and before the protect field is filled in.
  blame,
  result,
  sense_key,
  sense_information,
  sense_code,
  cdb,
  cdb_rest,
  nvme_status,
  block_error,
};

enum class Quirk : std::uint8_t {
  none,
  guard_first,    // A tag is compared only once the guard has passed.
  bytes_swapped,  // The big-endian fields are printed as a little-endian host loads them.
};

// A row of the table of messages.
struct MessageForm {
  Part part = Part::check;
  std::string shape;  // As Pattern reads it.
  std::string_view source;
  Checker checker = Checker::unknown;
  Counting counting = Counting::bad_block;
  Quirk quirk = Quirk::none;
};

std::span<const MessageForm> message_forms();

struct Message {
  const MessageForm* form = nullptr;
  std::uint64_t line = 0;
  std::optional<double> time;  // As in Piece.
  Captures values;             // Its subject's too.

  [[nodiscard]] Part part() const { return form->part; }
  [[nodiscard]] bool is_from_scsi_layer() const {
    return part() >= Part::cam_cdb && part() <= Part::cdb_rest;
  }
  // One number for host, channel, target and LUN, or for the name if that is all there is; 0 for neither.
  [[nodiscard]] std::uint64_t address() const;
};

}  // namespace t10pi::hostlog
