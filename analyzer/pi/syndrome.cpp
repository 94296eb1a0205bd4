#include "pi/syndrome.h"

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "pi/guard.h"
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

// For the reflected CRCs: by the register's top byte, what to XOR in to undo one byte of input.
using UndoTable = std::array<std::uint64_t, 256>;

UndoTable undo_table(std::uint8_t bits) {
  UndoTable undo{};
  for (std::uint32_t value = 0; value < undo.size(); ++value) {
    const auto byte = static_cast<std::uint8_t>(value);
    const std::uint64_t effect = guard({.guard_bits = bits}, {&byte, 1}, low_bits(bits)) ^ low_bits(bits);
    undo.at(effect >> (bits - 8U)) = effect << 8U | value;
  }
  return undo;
}

std::optional<BitPosition> locate_in_reflected(std::uint8_t bits, bool is_big_endian, std::uint64_t syndrome,
                                               std::uint32_t length) {
  if (std::has_single_bit(syndrome)) {
    const auto k = static_cast<unsigned>(std::countr_zero(syndrome));
    return position(length + (is_big_endian ? bits - 1U - k : k) / 8, k % 8);
  }
  static const std::array undo_tables{undo_table(32), undo_table(64)};
  const UndoTable& undo = undo_tables.at(bits / 64U);
  for (std::uint32_t byte = length; byte-- > 0;) {
    syndrome = (syndrome << 8U ^ undo[syndrome >> (bits - 8U)]) & low_bits(bits);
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

std::optional<BitPosition> locate_flipped_bit(const TupleFormat& format, std::uint64_t syndrome,
                                              std::uint32_t length) {
  if (format.guard_bits != 16) return locate_in_reflected(format.guard_bits, true, syndrome, length);
  const std::uint64_t k = t10_logarithms()[syndrome];
  const std::uint64_t with_guard = std::uint64_t{length} + 2;
  if (syndrome == 0 || k >= with_guard * 8) return std::nullopt;
  return position(with_guard - 1 - k / 8, k % 8);
}

std::optional<BitPosition> locate_flipped_bit(TapeMethod method, std::uint32_t syndrome,
                                              std::uint32_t length) {
  return method == TapeMethod::rs_crc ? locate_in_rs_crc(syndrome, length)
                                      : locate_in_reflected(32, false, syndrome, length);
}

double flip_coincidence(const TupleFormat& format, std::uint32_t length) {
  return std::min(1.0, (8.0 * length + format.guard_bits) / static_cast<double>(low_bits(format.guard_bits)));
}

double flip_coincidence(TapeMethod method, std::uint32_t length) {
  const std::uint32_t bytes = length + tape_crc_size;
  return 8.0 * (method == TapeMethod::rs_crc ? std::min(bytes, rs_crc_period) : bytes) / 0xFFFFFFFFU;
}

}  // namespace t10pi::pi
