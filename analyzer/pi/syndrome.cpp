#include "pi/syndrome.h"

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "base/crc32.h"
#include "pi/rs_crc.h"

namespace t10pi::pi {
namespace {

constexpr std::uint32_t t10_period = 65535;
constexpr std::uint32_t t10_polynomial = 0x18BB7;

// The polynomial is primitive, so every syndrome is x^k for one k below the period.
const std::vector<std::uint16_t>& t10_logarithms() {
  static const std::vector<std::uint16_t> table = [] {
    std::vector<std::uint16_t> logarithms(t10_period + 1);
    std::uint32_t power = 1;
    for (std::uint32_t k = 0; k < t10_period; ++k) {
      logarithms[power] = static_cast<std::uint16_t>(k);
      power <<= 1U;
      if (power > 0xFFFF) power ^= t10_polynomial;
    }
    return logarithms;
  }();
  return table;
}

BitPosition position(std::uint64_t byte, std::uint64_t bit) {
  return {static_cast<std::uint32_t>(byte), static_cast<std::uint8_t>(bit)};
}

// By a CRC32C register's top byte, what to XOR in to undo one byte of input.
const std::array<std::uint32_t, 256>& crc32c_undo_table() {
  static const std::array<std::uint32_t, 256> table = [] {
    std::array<std::uint32_t, 256> undo{};
    for (std::uint32_t value = 0; value < undo.size(); ++value) {
      const auto byte = static_cast<std::uint8_t>(value);
      const std::uint32_t effect = ~crc32c(~0U, {&byte, 1});
      undo[effect >> 24U] = effect << 8U | value;
    }
    return undo;
  }();
  return table;
}

std::optional<BitPosition> locate_in_crc32c(std::uint32_t syndrome, std::uint32_t length) {
  if (std::has_single_bit(syndrome)) {
    const auto k = static_cast<unsigned>(std::countr_zero(syndrome));
    return position(length + k / 8, k % 8);
  }
  const auto& undo = crc32c_undo_table();
  for (std::uint32_t byte = length; byte-- > 0;) {
    syndrome = syndrome << 8U ^ undo[syndrome >> 24U];
    if (syndrome <= 0xFF && std::has_single_bit(syndrome)) {
      return position(byte, static_cast<unsigned>(std::countr_zero(syndrome)));
    }
  }
  return std::nullopt;
}

std::optional<BitPosition> locate_in_rs_crc(std::uint32_t syndrome, std::uint32_t length) {
  const std::uint8_t zero = 0;
  for (unsigned bit = 0; bit < 8; ++bit) {
    std::uint32_t candidate = 1U << bit;  // The flip lies in the CRC's last byte, then ever earlier.
    for (std::uint32_t from_end = 0; from_end < std::min(length + tape_crc_size, rs_crc_period); ++from_end) {
      if (candidate == syndrome)
        return position((length + tape_crc_size - 1 - from_end) % rs_crc_period, bit);
      candidate = rs_crc(candidate, {&zero, 1});
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<BitPosition> locate_flipped_bit(std::uint16_t syndrome, std::uint32_t length) {
  const std::uint64_t k = t10_logarithms()[syndrome];
  const std::uint64_t with_guard = std::uint64_t{length} + 2;
  if (syndrome == 0 || k >= with_guard * 8) return std::nullopt;
  return position(with_guard - 1 - k / 8, k % 8);
}

std::optional<BitPosition> locate_flipped_bit(TapeMethod method, std::uint32_t syndrome,
                                              std::uint32_t length) {
  return method == TapeMethod::rs_crc ? locate_in_rs_crc(syndrome, length)
                                      : locate_in_crc32c(syndrome, length);
}

double flip_coincidence(std::uint32_t length) { return std::min(1.0, (8.0 * length + 16) / t10_period); }

double flip_coincidence(TapeMethod method, std::uint32_t length) {
  const std::uint32_t bytes = length + tape_crc_size;
  return 8.0 * (method == TapeMethod::rs_crc ? std::min(bytes, rs_crc_period) : bytes) / 0xFFFFFFFFU;
}

}  // namespace t10pi::pi
