#include "base/warning.h"

namespace t10pi {

std::string_view name(WarningKind kind) {
  switch (kind) {
    case WarningKind::capture_gap: return "capture_gap";
    case WarningKind::snap_length: return "snap_length";
    case WarningKind::one_direction: return "one_direction";
    case WarningKind::lost_framing: return "lost_framing";
    case WarningKind::data_without_command: return "data_without_command";
    case WarningKind::header_digest: return "header_digest";
    case WarningKind::data_digest: return "data_digest";
    case WarningKind::fc_crc: return "fc_crc";
    case WarningKind::icrc: return "icrc";
    case WarningKind::mpa_crc: return "mpa_crc";
    case WarningKind::tcp_checksum: return "tcp_checksum";
    case WarningKind::login_failed: return "login_failed";
    case WarningKind::time_order: return "time_order";
    case WarningKind::unreadable_frame: return "unreadable_frame";
    case WarningKind::truncated_file: return "truncated_file";
    case WarningKind::format_conflict: return "format_conflict";
    case WarningKind::unchecked_tags: return "unchecked_tags";
    case WarningKind::unknown_tape_method: return "unknown_tape_method";
    case WarningKind::limit_reached: return "limit_reached";
    case WarningKind::ledger_evicted: return "ledger_evicted";
  }
  return {};
}

}  // namespace t10pi
