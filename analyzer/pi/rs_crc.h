#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "base/bytes.h"

namespace t10pi::pi {

// The Reed-Solomon CRC of ECMA-319, continued from `crc` (0 to start), by the best kernel for this CPU.
std::uint32_t rs_crc(std::uint32_t crc, Bytes data);

struct RsKernel {
  std::string_view name;
  std::uint32_t (*update)(std::uint32_t crc, Bytes data);
};

// The kernels that this CPU can run, from the portable one to the one that rs_crc uses.
std::span<const RsKernel> rs_kernels();

}  // namespace t10pi::pi
