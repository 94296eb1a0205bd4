#pragma once

#include <string>
#include <string_view>

#include "base/frame.h"

namespace t10pi {

// Trouble with the capture or the transport, as opposed to a protection mismatch.
enum class WarningKind {
  capture_gap,           // Bytes that were on the wire are not in the capture.
  snap_length,           // Frames were cut by the snap length.
  one_direction,         // A connection was captured in one direction.
  lost_framing,          // Bytes that should have been a PDU or frame header were not one.
  data_without_command,  // SCSI data whose command is not in the capture.
  header_digest,
  data_digest,
  fc_crc,
  icrc,          // Of RoCE and InfiniBand.
  mpa_crc,       // Of iWARP.
  tcp_checksum,  // Among segments whose checksums are right.
  login_failed,
  time_order,        // Time runs backwards, further than merging can mend.
  unreadable_frame,  // It may hide storage traffic: an unknown link type or tunnel, encryption.
  truncated_file,
  format_conflict,      // The options, or the transfers, contradict the format that the capture shows.
  unchecked_tags,       // Tags could not be judged: the type or ATO is not in the capture.
  unknown_tape_method,  // A vendor's protection method.
  limit_reached,
  ledger_evicted,
};
inline constexpr std::size_t warning_kind_count = static_cast<std::size_t>(WarningKind::ledger_evicted) + 1;

struct Warning {
  WarningKind kind = WarningKind::capture_gap;
  Moment seen;
  std::string message;  // One sentence or two. Holds no text from the capture.
};

std::string_view name(WarningKind kind);

class WarningSink {
 public:
  virtual ~WarningSink() = default;
  virtual void on_warning(const Warning& warning) = 0;
};

}  // namespace t10pi
