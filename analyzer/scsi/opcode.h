#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "base/bytes.h"

namespace t10pi::scsi {

// A CDB, padded with zeros so that any field can be read.
using Cdb = std::array<std::uint8_t, 32>;

// The commands outside the block and tape tables that the engine looks into.
enum class Topic : std::uint8_t {
  none,
  inquiry,
  read_capacity_10,
  read_capacity_16,
  mode_sense_6,
  mode_sense_10,
  mode_select_6,
  mode_select_10,
  format_unit,
  request_sense,
  unmap,
  reserve,
  reservations,  // PERSISTENT RESERVE IN
  maintenance_in,
  zone_out,
  sanitize,
  unchecked_write,  // Obsolete, and may carry PI.
};

// What a command may do to stored blocks without carrying them.
enum class Reach : std::uint8_t { nothing, unit, unit_and_format, any_unit };

enum class CommandSet : std::uint8_t { any, disk, tape };

inline constexpr std::uint32_t no_action = 0x10000;

struct Opcode {
  std::uint8_t code = 0;
  std::uint32_t action = no_action;
  CommandSet set = CommandSet::any;
  std::string_view name;
  Topic topic = Topic::none;
  Reach reach = Reach::nothing;
};

// The service action, for the operation codes that have one; else no_action.
std::uint32_t service_action(const Cdb& cdb);

// Never fails: an unknown command is named by its code, and may have changed anything on the unit.
Opcode find_opcode(const Cdb& cdb, CommandSet set);

// The length that the operation code implies, within the `carried` bytes.
std::uint8_t cdb_length(const Cdb& cdb, std::size_t carried);

}  // namespace t10pi::scsi
