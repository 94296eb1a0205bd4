#pragma once

#include <optional>
#include <span>

#include "redact/secret.h"

namespace t10pi::redact {

// The CRCs that filler can share with the data that it replaces.
enum class Crc : std::uint8_t { none, t10, crc32c, crc64, reed_solomon, both_tape_methods };

Crc crc_of_guard(unsigned guard_bits);
std::uint64_t crc_value(Crc crc, Bytes data);

// The ones' complement sum of 16-bit words, which an IP checksum inverts, modulo FFFFh.
std::uint32_t ip_sum(Bytes data);

// Fills `out`, of the data's size, with a pattern that only equal data gets too.
//
// The pattern has the data's CRC, unless the data is so short that this would give most of it away, and the
// sum `wanted_sum` if there is room for that. Zeros stay zeros. So does a single set bit among them, if a
// CRC is kept: that tells its place anyway.
void fill(const Secret& secret, Bytes data, std::span<std::uint8_t> out, Crc crc,
          std::optional<std::uint32_t> wanted_sum = {});

}  // namespace t10pi::redact
