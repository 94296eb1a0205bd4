#pragma once

#include <cstdint>
#include <string_view>

namespace t10pi::pi {

enum class TapeMethod : std::uint8_t { rs_crc, crc32c, vendor };

inline constexpr std::uint32_t tape_crc_size = 4;

constexpr std::string_view name(TapeMethod method) {
  switch (method) {
    case TapeMethod::rs_crc: return "rs-crc";
    case TapeMethod::crc32c: return "crc32c";
    case TapeMethod::vendor: return "vendor";
  }
  return {};
}

}  // namespace t10pi::pi
