#pragma once

#include <cstdint>

namespace t10pi::redact {

struct Removed {
  std::uint64_t frames = 0;         // All of the original's: none is copied.
  std::uint64_t unread_frames = 0;  // Of those, the ones that may have hidden storage traffic.
  std::uint64_t user_bytes = 0;     // Of blocks that became filler, with their PI.
  std::uint64_t other_bytes = 0;    // Of other commands' data, which became zeros but for the known fields.
  std::uint64_t tuples = 0;         // And tape CRCs, that may have been user data.
  std::uint64_t names = 0;          // Of initiators and targets.
  std::uint64_t identifiers = 0;    // Of logical units and ports.
  std::uint64_t bytes_without_command = 0;
};

}  // namespace t10pi::redact
