#pragma once

#include <cstdint>
#include <string_view>

namespace t10pi::transport {

enum class Protocol : std::uint8_t { iscsi, fcoe, fc, fcip };

// `write` is any data-out, VERIFY included.
enum class Direction : std::uint8_t { read, write };

constexpr std::string_view name(Protocol protocol) {
  switch (protocol) {
    case Protocol::iscsi: return "iscsi";
    case Protocol::fcoe: return "fcoe";
    case Protocol::fc: return "fc";
    case Protocol::fcip: return "fcip";
  }
  return {};
}

constexpr std::string_view name(Direction direction) {
  return direction == Direction::read ? "read" : "write";
}

}  // namespace t10pi::transport
