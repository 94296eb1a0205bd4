#include "nvme/opcode.h"

#include <fmt/core.h>

#include <algorithm>
#include <span>
#include <string>

namespace t10pi::nvme {
namespace {

constexpr std::uint8_t fabrics_opcode = 0x7F;

constexpr auto io_opcodes = std::to_array<Opcode>({
    {0x00, "Flush"},
    {0x01, "Write", Topic::none, Reach::contents},
    {0x02, "Read"},
    {0x04, "Write Uncorrectable", Topic::none, Reach::contents},
    {0x05, "Compare"},
    {0x08, "Write Zeroes", Topic::none, Reach::contents},
    {0x09, "Dataset Management", Topic::dataset_management, Reach::contents},
    {0x0C, "Verify"},
    {0x0D, "Reservation Register", Topic::reservation},
    {0x0E, "Reservation Report"},
    {0x11, "Reservation Acquire", Topic::reservation},
    {0x12, "I/O Management Receive"},
    {0x15, "Reservation Release", Topic::reservation},
    {0x18, "Cancel"},
    {0x19, "Copy", Topic::copy, Reach::contents},
    {0x1D, "I/O Management Send"},
    {0x79, "Zone Management Send", Topic::none, Reach::contents},
    {0x7A, "Zone Management Receive"},
    {0x7D, "Zone Append", Topic::none, Reach::contents},
});

constexpr auto admin_opcodes = std::to_array<Opcode>({
    {0x02, "Get Log Page"},
    {0x06, "Identify", Topic::identify},
    {0x08, "Abort"},
    {0x09, "Set Features"},
    {0x0A, "Get Features"},
    {0x0C, "Asynchronous Event Request", Topic::async_event},
    {0x0D, "Namespace Management", Topic::none, Reach::contents_and_format},
    {0x10, "Firmware Commit"},
    {0x11, "Firmware Image Download"},
    {0x14, "Device Self-test"},
    {0x15, "Namespace Attachment", Topic::none, Reach::contents_and_format},
    {0x18, "Keep Alive"},
    {0x19, "Directive Send"},
    {0x1A, "Directive Receive"},
    {0x1C, "Virtualization Management"},
    {0x1D, "NVMe-MI Send", Topic::none, Reach::all_contents},
    {0x1E, "NVMe-MI Receive"},
    {0x20, "Capacity Management", Topic::none, Reach::all_contents},
    {0x21, "Discovery Information Management"},
    {0x24, "Lockdown"},
    {0x80, "Format NVM", Topic::format, Reach::contents_and_format},
    {0x81, "Security Send", Topic::none, Reach::all_contents},
    {0x82, "Security Receive"},
    {0x84, "Sanitize", Topic::sanitize, Reach::all_contents},
    {0x86, "Get LBA Status"},
});

// By the command type, which stands where other commands have their NSID.
constexpr auto fabrics_commands = std::to_array<Opcode>({
    {0x00, "Property Set"},
    {0x01, "Connect", Topic::connect},
    {0x04, "Property Get"},
    {0x05, "Authentication Send"},
    {0x06, "Authentication Receive"},
    {0x08, "Disconnect"},
});

Opcode row_for(std::span<const Opcode> table, const Opcode& otherwise) {
  const auto found = std::ranges::find(table, otherwise.code, &Opcode::code);
  return found != table.end() ? *found : otherwise;
}

std::string_view unknown_opcode_name(std::uint8_t code, bool on_admin_queue) {
  static const auto names = [] {
    std::array<std::string, 512> all;
    for (std::size_t i = 0; i < all.size(); ++i)
      all[i] = fmt::format("{} opcode {:02X}h", i < 256 ? "I/O" : "admin", i % 256);
    return all;
  }();
  return names[code + (on_admin_queue ? 256U : 0U)];
}

}  // namespace

Opcode find_opcode(const Entry& entry, bool on_admin_queue) {
  const std::uint8_t code = entry.opcode();
  if (code == fabrics_opcode) return row_for(fabrics_commands, {entry.bytes[4], "Fabrics Command"});
  const std::string_view unknown = unknown_opcode_name(code, on_admin_queue);
  return on_admin_queue ? row_for(admin_opcodes, {code, unknown, Topic::none, Reach::all_contents})
                        : row_for(io_opcodes, {code, unknown, Topic::none, Reach::contents});
}

Opcode foreign_opcode(const Entry& entry) {
  return {entry.opcode(), unknown_opcode_name(entry.opcode(), false)};
}

}  // namespace t10pi::nvme
