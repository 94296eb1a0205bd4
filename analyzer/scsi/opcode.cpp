#include "scsi/opcode.h"

#include <fmt/core.h>

#include <algorithm>
#include <string>

namespace t10pi::scsi {
namespace {

constexpr std::uint8_t variable_length = 0x7F;
using enum CommandSet;

// A row without a service action stands for all that have no row of their own before it.
constexpr auto opcodes = std::to_array<Opcode>({
    {0x00, no_action, any, "TEST UNIT READY"},
    {0x01, no_action, tape, "REWIND"},
    {0x03, no_action, any, "REQUEST SENSE", Topic::request_sense},
    {0x04, no_action, disk, "FORMAT UNIT", Topic::format_unit, Reach::unit},
    {0x04, no_action, tape, "FORMAT MEDIUM"},
    {0x05, no_action, tape, "READ BLOCK LIMITS"},
    {0x07, no_action, disk, "REASSIGN BLOCKS", Topic::none, Reach::unit},
    {0x10, no_action, tape, "WRITE FILEMARKS (6)"},
    {0x11, no_action, tape, "SPACE (6)"},
    {0x12, no_action, any, "INQUIRY", Topic::inquiry},
    {0x15, no_action, any, "MODE SELECT (6)", Topic::mode_select_6},
    {0x16, no_action, any, "RESERVE (6)", Topic::reserve},
    {0x17, no_action, any, "RELEASE (6)"},
    {0x19, no_action, tape, "ERASE (6)"},
    {0x1A, no_action, any, "MODE SENSE (6)", Topic::mode_sense_6},
    {0x1B, no_action, tape, "LOAD UNLOAD"},
    {0x1B, no_action, any, "START STOP UNIT", Topic::none, Reach::unit},  // It may eject the medium.
    {0x1C, no_action, any, "RECEIVE DIAGNOSTIC RESULTS"},
    {0x1D, no_action, any, "SEND DIAGNOSTIC"},
    {0x1E, no_action, any, "PREVENT ALLOW MEDIUM REMOVAL"},
    {0x25, no_action, any, "READ CAPACITY (10)", Topic::read_capacity_10},
    {0x28, no_action, any, "READ (10)"},  // On devices other than disks, such as CD drives.
    {0x2A, no_action, any, "WRITE (10)"},
    {0x2B, no_action, disk, "SEEK (10)"},
    {0x2B, no_action, tape, "LOCATE (10)"},
    {0x34, no_action, disk, "PRE-FETCH (10)"},
    {0x34, no_action, tape, "READ POSITION"},
    {0x35, no_action, any, "SYNCHRONIZE CACHE (10)"},
    {0x37, no_action, disk, "READ DEFECT DATA (10)"},
    {0x38, no_action, disk, "FORMAT WITH PRESET", Topic::none, Reach::unit_and_format},
    {0x3B, no_action, any, "WRITE BUFFER"},
    {0x3C, no_action, any, "READ BUFFER"},
    {0x3E, no_action, disk, "READ LONG (10)"},
    {0x3F, no_action, disk, "WRITE LONG (10)", Topic::none, Reach::unit},
    {0x42, no_action, disk, "UNMAP", Topic::unmap, Reach::unit},
    {0x44, no_action, tape, "REPORT DENSITY SUPPORT"},
    {0x48, no_action, disk, "SANITIZE", Topic::sanitize, Reach::unit},
    {0x4C, no_action, any, "LOG SELECT"},
    {0x4D, no_action, any, "LOG SENSE"},
    {0x55, no_action, any, "MODE SELECT (10)", Topic::mode_select_10},
    {0x56, no_action, any, "RESERVE (10)", Topic::reserve},
    {0x57, no_action, any, "RELEASE (10)"},
    {0x5A, no_action, any, "MODE SENSE (10)", Topic::mode_sense_10},
    {0x5E, no_action, any, "PERSISTENT RESERVE IN", Topic::reservations},
    {0x5F, no_action, any, "PERSISTENT RESERVE OUT", Topic::reserve},
    {0x7F, 0x0001, disk, "REBUILD (32)", Topic::none, Reach::unit},
    {0x7F, 0x0002, disk, "REGENERATE (32)"},
    {0x7F, 0x0005, disk, "XDWRITE EXTENDED (32)", Topic::unchecked_write, Reach::any_unit},
    {0x7F, 0x0008, disk, "XDWRITE EXTENDED (64)", Topic::unchecked_write, Reach::any_unit},
    {0x7F, 0x1FF0, disk, "ATA PASS-THROUGH (32)", Topic::none, Reach::unit},
    {0x80, no_action, disk, "XDWRITE EXTENDED (16)", Topic::unchecked_write, Reach::any_unit},
    {0x80, no_action, tape, "WRITE FILEMARKS (16)"},
    {0x81, no_action, disk, "REBUILD (16)", Topic::none, Reach::unit},
    {0x82, no_action, disk, "REGENERATE (16)"},
    {0x83, 0x10, any, "POPULATE TOKEN"},
    {0x83, 0x11, any, "WRITE USING TOKEN", Topic::none, Reach::unit},
    {0x83, no_action, any, "EXTENDED COPY", Topic::none, Reach::any_unit},
    {0x84, no_action, any, "RECEIVE COPY RESULTS"},
    {0x85, no_action, disk, "ATA PASS-THROUGH (16)", Topic::none, Reach::unit},
    {0x8C, no_action, any, "READ ATTRIBUTE"},
    {0x8D, no_action, any, "WRITE ATTRIBUTE"},
    {0x90, no_action, disk, "PRE-FETCH (16)"},
    {0x91, no_action, disk, "SYNCHRONIZE CACHE (16)"},
    {0x91, no_action, tape, "SPACE (16)"},
    {0x92, no_action, tape, "LOCATE (16)"},
    {0x93, no_action, tape, "ERASE (16)"},
    {0x94, no_action, disk, "ZONE OUT", Topic::zone_out, Reach::unit},
    {0x95, no_action, disk, "ZONE IN"},
    {0x9E, 0x10, any, "READ CAPACITY (16)", Topic::read_capacity_16},
    {0x9E, 0x11, disk, "READ LONG (16)"},
    {0x9E, 0x12, disk, "GET LBA STATUS"},
    {0x9E, 0x18, disk, "REMOVE ELEMENT AND TRUNCATE", Topic::none, Reach::unit},
    {0x9E, 0x19, disk, "RESTORE ELEMENTS AND REBUILD", Topic::none, Reach::unit},
    {0x9E, 0x1A, disk, "REMOVE ELEMENT AND MODIFY ZONES", Topic::none, Reach::unit},
    {0x9E, no_action, any, "SERVICE ACTION IN (16)"},
    {0x9F, 0x11, disk, "WRITE LONG (16)", Topic::none, Reach::unit},
    {0x9F, 0x13, disk, "COALESCING COPY", Topic::none, Reach::unit},
    {0xA0, no_action, any, "REPORT LUNS"},
    {0xA1, no_action, disk, "ATA PASS-THROUGH (12)", Topic::none, Reach::unit},
    {0xA2, no_action, any, "SECURITY PROTOCOL IN"},
    {0xA3, no_action, any, "MAINTENANCE IN", Topic::maintenance_in},
    {0xA4, no_action, any, "MAINTENANCE OUT"},
    {0xA5, no_action, any, "MOVE MEDIUM"},
    {0xB5, no_action, any, "SECURITY PROTOCOL OUT", Topic::none, Reach::unit},
    {0xB7, no_action, disk, "READ DEFECT DATA (12)"},
    {0xB8, no_action, any, "READ ELEMENT STATUS"},
});

std::string_view name_by_code(std::uint8_t code) {
  static const auto names = [] {
    std::array<std::string, 256> all;
    for (std::size_t value = 0; value < all.size(); ++value)
      all[value] = fmt::format("opcode {:02X}h", value);
    return all;
  }();
  return names[code];
}

}  // namespace

std::uint32_t service_action(const Cdb& cdb) {
  if (cdb[0] == variable_length) return be16(cdb, 8);
  return cdb[0] == 0x83 || cdb[0] == 0x9E || cdb[0] == 0x9F ? bits(cdb[1], 4, 0) : no_action;
}

Opcode find_opcode(const Cdb& cdb, CommandSet set) {
  const std::uint32_t action = service_action(cdb);
  for (const Opcode& row : std::ranges::equal_range(opcodes, cdb[0], {}, &Opcode::code)) {
    if ((row.action == no_action || row.action == action) && (row.set == any || row.set == set)) return row;
  }
  return {cdb[0], action, any, name_by_code(cdb[0]), Topic::none, Reach::unit};
}

std::uint8_t cdb_length(const Cdb& cdb, std::size_t carried) {
  constexpr std::array<std::size_t, 8> by_group{6, 10, 10, 16, 16, 12, 16, 16};
  const std::size_t implied = cdb[0] == variable_length ? 8U + cdb[7] : by_group[bits(cdb[0], 7, 5)];
  return static_cast<std::uint8_t>(std::min({implied, carried, cdb.size()}));
}

}  // namespace t10pi::scsi
