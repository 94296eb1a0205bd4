#include "nvme/status.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string_view>

namespace t10pi::nvme {
namespace {

struct StatusRow {
  std::uint16_t code = 0;
  std::string_view name;
  bool refusal = false;
};

constexpr bool refuses = true;

// Of the command-specific codes, 80h and above are named as for I/O commands.
constexpr auto status_rows = std::to_array<StatusRow>({
    {0x001, "Invalid Command Opcode", refuses},
    {0x002, "Invalid Field in Command", refuses},
    {0x003, "Command ID Conflict", refuses},
    {0x004, "Data Transfer Error"},
    {0x005, "Commands Aborted due to Power Loss Notification"},
    {0x006, "Internal Error"},
    {0x007, "Command Abort Requested"},
    {0x008, "Command Aborted due to SQ Deletion"},
    {0x009, "Command Aborted due to Failed Fused Command", refuses},
    {0x00A, "Command Aborted due to Missing Fused Command", refuses},
    {0x00B, "Invalid Namespace or Format", refuses},
    {0x00C, "Command Sequence Error", refuses},
    {0x00F, "Data SGL Length Invalid"},
    {0x010, "Metadata SGL Length Invalid"},
    {0x011, "SGL Descriptor Type Invalid"},
    {0x015, "Operation Denied", refuses},
    {0x016, "SGL Offset Invalid"},
    {0x01B, "Command Aborted due to Preempt and Abort"},
    {0x01C, "Sanitize Failed"},
    {0x01D, "Sanitize In Progress", refuses},
    {0x020, "Namespace is Write Protected", refuses},
    {0x021, "Command Interrupted"},
    {0x022, "Transient Transport Error"},
    {0x080, "LBA Out of Range", refuses},
    {0x081, "Capacity Exceeded"},
    {0x082, "Namespace Not Ready"},
    {0x083, "Reservation Conflict", refuses},
    {0x084, "Format In Progress", refuses},
    {0x109, "Invalid Log Page", refuses},
    {0x10A, "Invalid Format", refuses},
    {0x180, "Conflicting Attributes", refuses},
    {0x181, "Invalid Protection Information", refuses},
    {0x182, "Attempted Write to Read Only Range", refuses},
    {0x183, "Command Size Limit Exceeded", refuses},
    {0x1B8, "Zoned Boundary Error"},
    {0x1B9, "Zone Is Full"},
    {0x1BA, "Zone Is Read Only"},
    {0x1BB, "Zone Is Offline"},
    {0x1BC, "Zone Invalid Write"},
    {0x280, "Write Fault"},
    {0x281, "Unrecovered Read Error"},
    {0x282, "End-to-end Guard Check Error"},
    {0x283, "End-to-end Application Tag Check Error"},
    {0x284, "End-to-end Reference Tag Check Error"},
    {0x285, "Compare Failure"},
    {0x286, "Access Denied"},
    {0x287, "Deallocated or Unwritten Logical Block"},
    {0x288, "End-to-end Storage Tag Check Error"},
    {0x300, "Internal Path Error"},
    {0x301, "Asymmetric Access Persistent Loss"},
    {0x302, "Asymmetric Access Inaccessible"},
    {0x303, "Asymmetric Access Transition"},
    {0x360, "Controller Pathing Error"},
    {0x370, "Host Pathing Error"},
    {0x371, "Command Aborted By Host"},
});

StatusRow status_row(std::uint16_t code) {
  const auto* found = std::ranges::find(status_rows, code, &StatusRow::code);
  return found != status_rows.end() ? *found : StatusRow{};
}

std::optional<block::Complaint::About> failed_check(std::uint16_t code) {
  using About = block::Complaint::About;
  switch (code) {
    case 0x282: return About::guard;
    case 0x283: return About::app_tag;
    case 0x284: return About::ref_tag;
    case 0x288: return About::storage_tag;
    default: return std::nullopt;
  }
}

}  // namespace

block::Reply reply_of(std::uint16_t code) {
  if (code == status_success) return {block::Ending::good};
  block::Reply reply{status_row(code).refusal ? block::Ending::refused : block::Ending::failed};
  if (const auto about = failed_check(code))
    reply.complaint = {.about = *about, .text = describe_status(code)};
  reply.vouches_for_data = reply.complaint.has_value();
  return reply;
}

bool hints_at_format_change(std::uint16_t code) { return code == 0x00B || code == 0x084; }

bool announces_namespace_change(Bytes completion) {
  constexpr std::uint8_t notice = 2;
  return completion.size() >= 2 && bits(completion[0], 2, 0) == notice && completion[1] == 0;
}

std::string describe_status(std::uint16_t code) {
  if (code == status_success) return "Success";
  const std::string_view name = status_row(code).name;
  return fmt::format("{}/{:02X}h{}{}", code >> 8U, code & 0xFFU, name.empty() ? "" : " ", name);
}

}  // namespace t10pi::nvme
