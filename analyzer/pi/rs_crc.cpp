#include "pi/rs_crc.h"

#include <array>
#include <cstring>
#include <vector>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

// The CRC is data(x) x^4 modulo g(x) = x^4 + 38h x^3 + CFh x^2 + 38h x + 1, whose coefficients are bytes in
// GF(256). Reducing the data by any multiple of g first leaves it unchanged, and two multiples are cheap:
// x^255 + 1, which takes XOR alone, and g squared k times, whose five terms lie 2^k bytes apart.
namespace t10pi::pi {
namespace {

constexpr std::uint8_t outer_coefficient = 0x38;
constexpr std::uint8_t middle_coefficient = 0xCF;

constexpr std::uint8_t multiply(unsigned left, unsigned right) {
  unsigned product = 0;
  for (; right != 0; right >>= 1U) {
    if ((right & 1U) != 0) product ^= left;
    left = left << 1U ^ ((left & 0x80U) != 0 ? 0x11DU : 0U);
  }
  return static_cast<std::uint8_t>(product);
}

// tables[k][b] is the CRC of byte b followed by k zeros.
constexpr auto tables = [] {
  std::array<std::array<std::uint32_t, 256>, 8> result{};
  for (std::uint32_t byte = 0; byte < 256; ++byte) {
    const std::uint32_t outer = multiply(byte, outer_coefficient);
    const std::uint32_t middle = multiply(byte, middle_coefficient);
    result[0][byte] = outer << 24U | middle << 16U | outer << 8U | byte;
  }
  for (std::size_t zeros = 1; zeros < result.size(); ++zeros) {
    for (std::size_t byte = 0; byte < 256; ++byte) {
      const std::uint32_t crc = result[zeros - 1][byte];
      result[zeros][byte] = crc << 8U ^ result[0][crc >> 24U];
    }
  }
  return result;
}();

std::uint32_t by_tables(std::uint32_t crc, Bytes data) {
  for (; data.size() >= 8; data = data.subspan(8)) {
    const std::uint32_t ahead =
        tables[3][data[4]] ^ tables[2][data[5]] ^ tables[1][data[6]] ^ tables[0][data[7]];
    crc ^= be32(data, 0);
    crc = ahead ^ tables[7][crc >> 24U] ^ tables[6][crc >> 16U & 0xFFU] ^ tables[5][crc >> 8U & 0xFFU] ^
          tables[4][crc & 0xFFU];
  }
  for (const std::uint8_t byte : data) crc = crc << 8U ^ tables[0][crc >> 24U ^ byte];
  return crc;
}

constexpr std::size_t period = 255;
using Folded = std::array<std::uint8_t, period + 1>;  // A leading zero rounds it up to whole vectors.

// A block whose CRC from 0 equals that of `data`, of at least four bytes, from `crc`.
template <typename Vector>
[[gnu::always_inline]] inline Folded fold(std::uint32_t crc, Bytes data) {
  const std::size_t head = (data.size() - 1) % period + 1;
  Folded folded{};
  std::memcpy(&folded[folded.size() - head], data.data(), head);

  constexpr std::size_t columns = sizeof(Folded) / sizeof(Vector);
  Vector sums[columns] = {};
  for (std::size_t row = head - 1; row + 1 < data.size(); row += period) {
#pragma GCC unroll 16
    for (std::size_t column = 0; column < columns; ++column) {
      Vector next;
      std::memcpy(&next, &data[row + column * sizeof(Vector)], sizeof next);
      sums[column] ^= next;
    }
  }
  for (std::size_t i = 0; i < 4; ++i) {
    folded[1 + (period - head + i) % period] ^= static_cast<std::uint8_t>(crc >> (24 - 8 * i));
  }
  sums[0][0] = 0;  // Each row began with the last byte of the row before.
#pragma GCC unroll 16
  for (std::size_t column = 0; column < columns; ++column) {
    Vector sum;
    std::memcpy(&sum, &folded[column * sizeof(Vector)], sizeof sum);
    sum ^= sums[column];
    std::memcpy(&folded[column * sizeof(Vector)], &sum, sizeof sum);
  }
  return folded;
}

std::uint32_t portable(std::uint32_t crc, Bytes data) {
  using Vector [[gnu::vector_size(16)]] = std::uint8_t;
  return data.size() < period + 64 ? by_tables(crc, data) : by_tables(0, fold<Vector>(crc, data));
}

#if defined(__x86_64__)

// The products of a constant with every low and every high nibble, once for each half of a register.
struct NibbleProducts {
  std::array<std::uint8_t, 32> low{};
  std::array<std::uint8_t, 32> high{};
};

// For `coefficient` raised to `power`, a power of two.
constexpr NibbleProducts nibble_products(std::uint8_t coefficient, std::size_t power) {
  for (; power > 1; power /= 2) coefficient = multiply(coefficient, coefficient);
  NibbleProducts products;
  for (unsigned i = 0; i < products.low.size(); ++i) {
    products.low[i] = multiply(coefficient, i % 16);
    products.high[i] = multiply(coefficient, i % 16 * 16);
  }
  return products;
}

template <std::size_t width>
[[gnu::target("avx2"), gnu::always_inline]] inline __m256i load(const std::uint8_t* from) {
  if constexpr (width == 32) return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(from));
  const auto* half = reinterpret_cast<const __m128i*>(from);
  return _mm256_zextsi128_si256(width == 16 ? _mm_loadu_si128(half) : _mm_loadl_epi64(half));
}

[[gnu::target("avx2"), gnu::always_inline]] inline __m256i times(__m256i bytes,
                                                                 const NibbleProducts& products) {
  const __m256i nibble = _mm256_set1_epi8(0x0F);
  return _mm256_shuffle_epi8(load<32>(products.low.data()), bytes & nibble) ^
         _mm256_shuffle_epi8(load<32>(products.high.data()), _mm256_srli_epi16(bytes, 4) & nibble);
}

// Reduces the last eight lanes of `width` bytes to four, by long division with g^width.
template <std::size_t width>
[[gnu::target("avx2"), gnu::always_inline]] inline void halve(Folded& folded) {
  static constexpr NibbleProducts outer = nibble_products(outer_coefficient, width);
  static constexpr NibbleProducts middle = nibble_products(middle_coefficient, width);
  std::uint8_t* const first = &folded[folded.size() - 8 * width];
  __m256i lanes[8];
#pragma GCC unroll 8
  for (std::size_t i = 0; i < 8; ++i) lanes[i] = load<width>(first + i * width);
#pragma GCC unroll 4
  for (std::size_t i = 0; i < 4; ++i) {
    const __m256i by_outer = times(lanes[i], outer);
    lanes[i + 1] ^= by_outer;
    lanes[i + 2] ^= times(lanes[i], middle);
    lanes[i + 3] ^= by_outer;
    lanes[i + 4] ^= lanes[i];
  }
#pragma GCC unroll 4
  for (std::size_t i = 4; i < 8; ++i) {
    const __m256i lane = lanes[i];
    std::memcpy(first + i * width, &lane, width);
  }
}

[[gnu::target("avx2")]] std::uint32_t avx2(std::uint32_t crc, Bytes data) {
  if (data.size() < 128) return by_tables(crc, data);
  using Vector [[gnu::vector_size(32)]] = std::uint8_t;
  Folded folded = fold<Vector>(crc, data);
  halve<32>(folded);
  halve<16>(folded);
  halve<8>(folded);
  return by_tables(0, Bytes(folded).last(32));
}

#endif

}  // namespace

std::span<const RsKernel> rs_kernels() {
  static const std::vector<RsKernel> kernels = [] {
    std::vector<RsKernel> usable{{"portable", portable}};
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2")) usable.push_back({"avx2", avx2});
#endif
    return usable;
  }();
  return kernels;
}

std::uint32_t rs_crc(std::uint32_t crc, Bytes data) {
  static const auto best = rs_kernels().back().update;
  return best(crc, data);
}

}  // namespace t10pi::pi
