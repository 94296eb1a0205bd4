#include "scsi/opcode.h"

#include <fmt/core.h>

#include <algorithm>
#include <string>

namespace t10pi::scsi {
namespace {

constexpr std::uint8_t variable_length = 0x7F;
constexpr std::uint32_t none = Opcode::no_action;
using enum CommandSet;

// A row without a service action stands for all that have no row of their own before it.
constexpr auto opcodes = std::to_array<Opcode>({
    {0x00, none, any, "TEST UNIT READY"},
    {0x01, none, tape, "REWIND"},
    {0x03, none, any, "REQUEST SENSE", Topic::request_sense},
    {0x04, none, disk, "FORMAT UNIT", Topic::format_unit, Reach::unit},
    {0x04, none, tape, "FORMAT MEDIUM"},
    {0x05, none, tape, "READ BLOCK LIMITS"},
    {0x07, none, disk, "REASSIGN BLOCKS", Topic::none, Reach::unit},
    {0x10, none, tape, "WRITE FILEMARKS (6)"},
    {0x11, none, tape, "SPACE (6)"},
    {0x12, none, any, "INQUIRY", Topic::inquiry},
    {0x15, none, any, "MODE SELECT (6)", Topic::mode_select_6},
    {0x16, none, any, "RESERVE (6)"},
    {0x17, none, any, "RELEASE (6)"},
    {0x19, none, tape, "ERASE (6)"},
    {0x1A, none, any, "MODE SENSE (6)", Topic::mode_sense_6},
    {0x1B, none, tape, "LOAD UNLOAD"},
    {0x1B, none, any, "START STOP UNIT", Topic::none, Reach::unit},  // It may eject the medium.
    {0x1C, none, any, "RECEIVE DIAGNOSTIC RESULTS"},
    {0x1D, none, any, "SEND DIAGNOSTIC"},
    {0x1E, none, any, "PREVENT ALLOW MEDIUM REMOVAL"},
    {0x25, none, any, "READ CAPACITY (10)", Topic::read_capacity_10},
    {0x28, none, any, "READ (10)"},  // On devices other than disks, such as CD drives.
    {0x2A, none, any, "WRITE (10)"},
    {0x2B, none, disk, "SEEK (10)"},
    {0x2B, none, tape, "LOCATE (10)"},
    {0x34, none, disk, "PRE-FETCH (10)"},
    {0x34, none, tape, "READ POSITION"},
    {0x35, none, any, "SYNCHRONIZE CACHE (10)"},
    {0x37, none, disk, "READ DEFECT DATA (10)"},
    {0x38, none, disk, "FORMAT WITH PRESET", Topic::none, Reach::unit_and_format},
    {0x3B, none, any, "WRITE BUFFER"},
    {0x3C, none, any, "READ BUFFER"},
    {0x3E, none, disk, "READ LONG (10)"},
    {0x3F, none, disk, "WRITE LONG (10)", Topic::none, Reach::unit},
    {0x42, none, disk, "UNMAP", Topic::unmap, Reach::unit},
    {0x44, none, tape, "REPORT DENSITY SUPPORT"},
    {0x48, none, disk, "SANITIZE", Topic::none, Reach::unit},
    {0x4C, none, any, "LOG SELECT"},
    {0x4D, none, any, "LOG SENSE"},
    {0x55, none, any, "MODE SELECT (10)", Topic::mode_select_10},
    {0x56, none, any, "RESERVE (10)"},
    {0x57, none, any, "RELEASE (10)"},
    {0x5A, none, any, "MODE SENSE (10)", Topic::mode_sense_10},
    {0x5E, none, any, "PERSISTENT RESERVE IN"},
    {0x5F, none, any, "PERSISTENT RESERVE OUT"},
    {0x7F, 0x0001, disk, "REBUILD (32)", Topic::none, Reach::unit},
    {0x7F, 0x0002, disk, "REGENERATE (32)"},
    {0x7F, 0x0005, disk, "XDWRITE EXTENDED (32)", Topic::none, Reach::any_unit},
    {0x7F, 0x0008, disk, "XDWRITE EXTENDED (64)", Topic::none, Reach::any_unit},
    {0x7F, 0x1FF0, disk, "ATA PASS-THROUGH (32)", Topic::none, Reach::unit},
    {0x80, none, disk, "XDWRITE EXTENDED (16)", Topic::none, Reach::any_unit},
    {0x80, none, tape, "WRITE FILEMARKS (16)"},
    {0x81, none, disk, "REBUILD (16)", Topic::none, Reach::unit},
    {0x82, none, disk, "REGENERATE (16)"},
    {0x83, 0x10, any, "POPULATE TOKEN"},
    {0x83, 0x11, any, "WRITE USING TOKEN", Topic::none, Reach::unit},
    {0x83, none, any, "EXTENDED COPY", Topic::none, Reach::any_unit},
    {0x84, none, any, "RECEIVE COPY RESULTS"},
    {0x85, none, disk, "ATA PASS-THROUGH (16)", Topic::none, Reach::unit},
    {0x8C, none, any, "READ ATTRIBUTE"},
    {0x8D, none, any, "WRITE ATTRIBUTE"},
    {0x90, none, disk, "PRE-FETCH (16)"},
    {0x91, none, disk, "SYNCHRONIZE CACHE (16)"},
    {0x91, none, tape, "SPACE (16)"},
    {0x92, none, tape, "LOCATE (16)"},
    {0x93, none, tape, "ERASE (16)"},
    {0x94, none, disk, "ZONE OUT", Topic::none, Reach::unit},
    {0x95, none, disk, "ZONE IN"},
    {0x9E, 0x10, any, "READ CAPACITY (16)", Topic::read_capacity_16},
    {0x9E, 0x11, disk, "READ LONG (16)"},
    {0x9E, 0x12, disk, "GET LBA STATUS"},
    {0x9E, 0x18, disk, "REMOVE ELEMENT AND TRUNCATE", Topic::none, Reach::unit},
    {0x9E, 0x19, disk, "RESTORE ELEMENTS AND REBUILD", Topic::none, Reach::unit},
    {0x9E, 0x1A, disk, "REMOVE ELEMENT AND MODIFY ZONES", Topic::none, Reach::unit},
    {0x9E, none, any, "SERVICE ACTION IN (16)"},
    {0x9F, 0x11, disk, "WRITE LONG (16)", Topic::none, Reach::unit},
    {0x9F, 0x13, disk, "COALESCING COPY", Topic::none, Reach::unit},
    {0xA0, none, any, "REPORT LUNS"},
    {0xA1, none, disk, "ATA PASS-THROUGH (12)", Topic::none, Reach::unit},
    {0xA2, none, any, "SECURITY PROTOCOL IN"},
    {0xA3, none, any, "MAINTENANCE IN"},
    {0xA4, none, any, "MAINTENANCE OUT"},
    {0xA5, none, any, "MOVE MEDIUM"},
    {0xB5, none, any, "SECURITY PROTOCOL OUT", Topic::none, Reach::unit},
    {0xB7, none, disk, "READ DEFECT DATA (12)"},
    {0xB8, none, any, "READ ELEMENT STATUS"},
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
  return cdb[0] == 0x83 || cdb[0] == 0x9E || cdb[0] == 0x9F ? bits(cdb[1], 4, 0) : none;
}

Opcode find_opcode(const Cdb& cdb, CommandSet set) {
  const std::uint32_t action = service_action(cdb);
  for (const Opcode& row : std::ranges::equal_range(opcodes, cdb[0], {}, &Opcode::code)) {
    if ((row.action == none || row.action == action) && (row.set == any || row.set == set)) return row;
  }
  return {cdb[0], action, any, name_by_code(cdb[0]), Topic::none, Reach::unit};
}

std::uint8_t cdb_length(const Cdb& cdb, std::size_t carried) {
  constexpr std::array<std::size_t, 8> by_group{6, 10, 10, 16, 16, 12, 16, 16};
  const std::size_t implied = cdb[0] == variable_length ? 8U + cdb[7] : by_group[bits(cdb[0], 7, 5)];
  return static_cast<std::uint8_t>(std::min({implied, carried, cdb.size()}));
}

}  // namespace t10pi::scsi
