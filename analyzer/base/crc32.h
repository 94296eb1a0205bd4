#pragma once

#include <cstdint>

#include "base/bytes.h"

namespace t10pi {

// Each continues from the finished CRC of the bytes before, or from 0.
std::uint32_t crc32c(std::uint32_t crc, Bytes data);  // iSCSI digests and tape method 02h.
std::uint32_t crc32(std::uint32_t crc, Bytes data);   // Ethernet and Fibre Channel.

}  // namespace t10pi
