#pragma once

#include <compare>
#include <cstdint>
#include <string>

namespace t10pi {

// The eight bytes that address a logical unit, or an NVMe namespace's number.
struct Lun {
  std::uint64_t bytes = 0;

  // The number that hosts show: 0 to 16383 for the usual addressing schemes, else the raw eight bytes.
  [[nodiscard]] std::uint64_t number() const;
  // The number, in hex for the unusual schemes.
  [[nodiscard]] std::string text() const;
  auto operator<=>(const Lun&) const = default;
};

}  // namespace t10pi
