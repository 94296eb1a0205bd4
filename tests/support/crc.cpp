#include "support/crc.h"

namespace t10pi::test {
namespace {

std::uint32_t reflected_crc(std::uint32_t polynomial, std::uint32_t crc, View data) {
  for (const std::uint8_t byte : data) {
    crc ^= byte;
    for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1U) ^ ((crc & 1U) * polynomial);
  }
  return crc;
}

std::uint32_t gf256_product(std::uint32_t left, std::uint32_t right) {
  std::uint32_t product = 0;
  for (; right != 0; right >>= 1U) {
    product ^= (right & 1U) * left;
    left = (left << 1U) ^ ((left >> 7U) * 0x11D);
  }
  return product;
}

}  // namespace

std::uint16_t t10_crc_from(std::uint16_t seed, View data) {
  std::uint32_t crc = seed;
  for (const std::uint32_t byte : data) {
    crc ^= byte << 8U;
    for (int bit = 0; bit < 8; ++bit) crc = (crc << 1U) ^ ((crc >> 15U) * 0x18BB7);
  }
  return static_cast<std::uint16_t>(crc);
}

std::uint16_t t10_crc(View data) { return t10_crc_from(0, data); }
std::uint32_t crc32c_from(std::uint32_t seed, View data) { return reflected_crc(0x82F63B78, seed, data); }
std::uint32_t crc32c(View data) { return ~crc32c_from(0xFFFFFFFF, data); }
std::uint32_t crc32(View data) { return ~reflected_crc(0xEDB88320, 0xFFFFFFFF, data); }

// Long division by x^4 + 38h x^3 + CFh x^2 + 38h x + 1.
std::uint32_t rs_crc(View data) {
  std::uint32_t remainder = 0;
  for (const std::uint8_t byte : data) {
    const std::uint32_t factor = byte ^ (remainder >> 24U);
    const std::uint32_t outer = gf256_product(factor, 0x38);
    remainder =
        (remainder << 8U) ^ (outer << 24U | gf256_product(factor, 0xCF) << 16U | outer << 8U | factor);
  }
  return remainder;
}

std::uint16_t ip_checksum(View data) {
  std::uint64_t sum = data.size() % 2 == 0 ? 0 : data.back() * 256U;
  for (std::size_t i = 0; i + 1 < data.size(); i += 2) sum += data[i] * 256U + data[i + 1];
  while (sum > 0xFFFF) sum = (sum & 0xFFFFU) + (sum >> 16U);
  return static_cast<std::uint16_t>(~sum);
}

}  // namespace t10pi::test
