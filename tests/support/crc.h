#pragma once

#include "support/buffer.h"

// Each of these follows its definition one bit at a time.
namespace t10pi::test {

std::uint16_t t10_crc(View data);
std::uint16_t t10_crc_from(std::uint16_t seed, View data);
std::uint32_t crc32c(View data);
std::uint32_t crc32c_from(std::uint32_t seed, View data);  // Without the final inversion.
std::uint32_t crc32(View data);
std::uint32_t rs_crc(View data);
std::uint16_t ip_checksum(View data);

// What the builder computes with. A generator of large captures puts faster functions here.
struct Crcs {
  std::uint16_t (*guard)(View) = t10_crc;
  std::uint32_t (*digest)(View) = crc32c;
  std::uint32_t (*frame)(View) = crc32;
};

}  // namespace t10pi::test
