#include "base/lun.h"

#include <fmt/core.h>

namespace t10pi {
namespace {

bool is_single_level(std::uint64_t bytes) { return (bytes & 0x8000'FFFF'FFFF'FFFFULL) == 0; }

}  // namespace

std::uint64_t Lun::number() const { return is_single_level(bytes) ? (bytes >> 48U) & 0x3FFFU : bytes; }

std::string Lun::text() const {
  const bool is_plain = is_single_level(bytes) || bytes <= UINT32_MAX;
  return is_plain ? std::to_string(number()) : fmt::format("{:#018x}", bytes);
}

}  // namespace t10pi
