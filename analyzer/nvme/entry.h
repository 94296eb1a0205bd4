#pragma once

#include <array>
#include <cstdint>

#include "base/bytes.h"

namespace t10pi::nvme {

// Bits [high:low] of a command dword, as the specification writes them.
constexpr std::uint32_t dword_bits(std::uint32_t dword, unsigned high, unsigned low) {
  return dword >> low & ((2U << (high - low)) - 1U);
}

// A command, as it stands in a submission queue.
struct Entry {
  static constexpr std::uint32_t all_namespaces = 0xFFFFFFFF;

  std::array<std::uint8_t, 64> bytes{};

  [[nodiscard]] std::uint8_t opcode() const { return bytes[0]; }
  [[nodiscard]] std::uint32_t nsid() const { return dword(1); }
  [[nodiscard]] std::uint64_t lba() const { return le64(bytes, 40); }
  [[nodiscard]] std::uint32_t dword(std::size_t number) const { return le32(bytes, 4 * number); }
  [[nodiscard]] std::uint32_t field(std::size_t number, unsigned high, unsigned low) const {
    return dword_bits(dword(number), high, low);
  }
  [[nodiscard]] bool flag(std::size_t number, unsigned position) const {
    return field(number, position, position) != 0;
  }
};

}  // namespace t10pi::nvme
