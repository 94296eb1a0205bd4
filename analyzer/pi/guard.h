#pragma once

#include <cstdint>

#include "base/bytes.h"

namespace t10pi::pi {

// The T10 guard: polynomial 18BB7h, continued from `crc`.
std::uint16_t t10_crc(Bytes data, std::uint16_t crc = 0);

// The guard that DIX allows between a host and its adapter.
std::uint16_t ip_checksum(Bytes data);

}  // namespace t10pi::pi
