#pragma once

#include <cstdint>
#include <string_view>

#include "nvme/entry.h"

namespace t10pi::nvme {

// The commands, other than those that carry blocks, that the engine looks into.
enum class Topic : std::uint8_t {
  none,
  connect,
  identify,
  format,
  async_event,
  sanitize,
  reservation,
  dataset_management,
  copy
};

// What a command may do to stored blocks without carrying them.
enum class Reach : std::uint8_t { nothing, contents, contents_and_format, all_contents };

struct Opcode {
  std::uint8_t code = 0;
  std::string_view name;
  Topic topic = Topic::none;
  Reach reach = Reach::nothing;
};

// Never fails: an unknown command is named by its code, and may have changed any block.
Opcode find_opcode(const Entry& entry, bool on_admin_queue);
// For an I/O command of a namespace that has no blocks.
Opcode foreign_opcode(const Entry& entry);

}  // namespace t10pi::nvme
