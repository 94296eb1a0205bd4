#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "base/bytes.h"

namespace t10pi::pi {

// The polynomial of NVMe's 64-bit guard, reflected: the top bit stands for x^0.
constexpr std::uint64_t nvme_crc64_polynomial = 0x9A6C9329AC4BC9B5;

// NVMe's 64-bit guard, continued from the finished CRC of the bytes before, by the best kernel for this CPU.
std::uint64_t nvme_crc64(Bytes data, std::uint64_t crc = 0);

struct Crc64Kernel {
  std::string_view name;
  std::uint64_t (*update)(Bytes data, std::uint64_t crc);
};

// The kernels that this CPU can run, from the portable one to the one that nvme_crc64 uses.
std::span<const Crc64Kernel> crc64_kernels();

}  // namespace t10pi::pi
