#pragma once

#include <cstdint>
#include <optional>

#include "pi/tape_method.h"
#include "pi/tuple.h"

// A syndrome is the computed CRC XOR the one received. It depends on the damage alone, not on the data.
namespace t10pi::pi {

// The bit whose flip gives this syndrome, in `length` bytes of data or in the CRC after them. Where several
// would, because the CRC's period is shorter than the data, one of them.
std::optional<BitPosition> locate_flipped_bit(const TupleFormat& format, std::uint64_t syndrome,
                                              std::uint32_t length);
std::optional<BitPosition> locate_flipped_bit(TapeMethod method, std::uint32_t syndrome,
                                              std::uint32_t length);

// The chance that random damage, once detected, passes for one flipped bit.
double flip_coincidence(const TupleFormat& format, std::uint32_t length);
double flip_coincidence(TapeMethod method, std::uint32_t length);

// The Reed-Solomon CRC cannot tell apart bytes that lie this far from each other.
inline constexpr std::uint32_t rs_crc_period = 255;

}  // namespace t10pi::pi
