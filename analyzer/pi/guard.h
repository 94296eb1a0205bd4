#pragma once

#include <cstdint>

#include "pi/tuple.h"

namespace t10pi::pi {

// The T10 guard: polynomial 18BB7h, continued from `crc`.
std::uint16_t t10_crc(Bytes data, std::uint16_t crc = 0);

// By the CRC that the format has, continued from the finished guard of the bytes before.
std::uint64_t guard(const TupleFormat& format, Bytes data, std::uint64_t before = 0);
std::uint64_t guard_of_zeros(const TupleFormat& format, std::uint32_t length, std::uint64_t before = 0);

// The guard that DIX allows between a host and its adapter.
std::uint16_t ip_checksum(Bytes data);

}  // namespace t10pi::pi
