#pragma once

#include "support/cdb.h"
#include "support/exchange.h"
#include "support/payload.h"

// Whole commands that end with GOOD, ready for Session::run.
namespace t10pi::test {

// READ and WRITE with PI, in the CDB that suits the type: 32 bytes for type 2, else 16.
Exchange disk_read(Format format, std::uint64_t lba, const Payload& payload, unsigned protect = 1);
Exchange disk_write(Format format, std::uint64_t lba, const Payload& payload, unsigned protect = 1);
Exchange unmap(std::uint64_t lba, std::uint32_t blocks);

// One variable block. A read asks for `asked` bytes, or by default for just the block.
Exchange tape_read(const Buffer& block, std::size_t asked = 0, unsigned flags = 0);
Exchange tape_write(const Buffer& block);

inline constexpr std::uint8_t disk_device = 0;
inline constexpr std::uint8_t tape_device = 1;
Exchange inquiry(std::uint8_t device_type = disk_device, bool protect = true);
Exchange vpd_page(std::uint8_t page, View body);

struct DeviceChecks {
  bool guard = true;
  bool app_tag = true;
  bool ref_tag = true;
  bool no_pi_chk = false;
};
Exchange extended_inquiry(const DeviceChecks& checks = {});  // Page 86h.
// Page 83h with an NAA designator for the unit and another for the port.
Exchange identification(std::uint64_t unit_naa, std::uint64_t port_naa = 0x5000000000000001);

// REPORT TARGET PORT GROUPS, with one port in each.
Exchange target_port_groups(std::size_t groups);

inline constexpr std::uint64_t last_lba = (std::uint64_t{1} << 40U) - 1;
Exchange read_capacity_10(std::uint32_t block_length);
Exchange read_capacity_16(Format format, std::size_t allocation_length = 32);

// The block length is not part of this command. Several intervals need the long header.
Exchange format_unit(Format format, bool long_header = false, bool immediate = false);

struct ControlBits {
  bool ato = false;
  bool atmpe = false;
  bool rwwp = false;
  bool dpicz = false;
};
Buffer control_page(const ControlBits& bits);

struct TagRange {
  std::uint64_t blocks = 0;  // Each range starts where the one before ends.
  std::uint16_t tag = 0;
};
Buffer application_tag_page(const std::vector<TagRange>& ranges);
Buffer data_protection_page(Lbp method, bool on_write = true, bool on_read = true, bool on_recover = true);

struct ModeData {
  Buffer pages;
  std::optional<std::uint32_t> block_length;  // Adds a block descriptor.
  bool ten_byte = false;
  bool long_lba = false;      // With ten_byte.
  unsigned page_control = 0;  // For MODE SENSE; 0 asks for the current values.
};
Exchange mode_sense(const ModeData& data);
Exchange mode_select(const ModeData& data);

}  // namespace t10pi::test
