#include "pi/crc64.h"

#include <isa-l.h>

#include <array>
#include <bit>
#include <vector>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace t10pi::pi {
namespace {

constexpr std::uint64_t crc64_power_of_x(std::size_t exponent, std::uint64_t factor = 1ULL << 63U) {
  for (; exponent > 0; --exponent) factor = factor >> 1U ^ (factor & 1U) * nvme_crc64_polynomial;
  return factor;
}

// crc64_tables[k][b] is the remainder of byte b followed by k zeros.
constexpr auto crc64_tables = [] {
  std::array<std::array<std::uint64_t, 256>, 8> result{};
  for (std::size_t byte = 0; byte < 256; ++byte) result[0][byte] = crc64_power_of_x(8, byte);
  for (std::size_t zeros = 1; zeros < result.size(); ++zeros) {
    for (std::size_t byte = 0; byte < 256; ++byte) {
      const std::uint64_t shorter = result[zeros - 1][byte];
      result[zeros][byte] = shorter >> 8U ^ result[0][shorter & 0xFFU];
    }
  }
  return result;
}();

std::uint64_t crc64_by_tables(Bytes data, std::uint64_t crc) {
  crc = ~crc;
  for (; data.size() >= 8; data = data.subspan(8)) {
    const std::uint64_t word = crc ^ __builtin_bswap64(be64(data, 0));
    crc = 0;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < 8; ++i) crc ^= crc64_tables[7 - i][word >> (8 * i) & 0xFFU];
  }
  for (const std::uint8_t byte : data) crc = crc >> 8U ^ crc64_tables[0][(crc ^ byte) & 0xFFU];
  return ~crc;
}

#if defined(__x86_64__)

// Folding replaces 16 bytes by 16 that have the same remainder when they stand `distance` bytes later, so
// that they can be added to the bytes there. A product of reflected words is one bit short, hence the odd
// powers.
template <std::size_t distance>
[[gnu::always_inline]] inline __m128i clmul_factors() {
  constexpr auto for_first_word = static_cast<long long>(crc64_power_of_x(8 * distance + 63));
  constexpr auto for_second_word = static_cast<long long>(crc64_power_of_x(8 * distance - 1));
  return _mm_set_epi64x(for_second_word, for_first_word);
}

template <std::size_t distance>
[[gnu::target("pclmul"), gnu::always_inline]] inline __m128i clmul_fold(__m128i lane) {
  const __m128i factors = clmul_factors<distance>();
  return _mm_clmulepi64_si128(lane, factors, 0x00) ^ _mm_clmulepi64_si128(lane, factors, 0x11);
}

template <std::size_t distance>
[[gnu::target("avx2,vpclmulqdq"), gnu::always_inline]] inline __m256i clmul_fold_pair(__m256i pair) {
  const __m256i factors = _mm256_broadcastsi128_si256(clmul_factors<distance>());
  return _mm256_clmulepi64_epi128(pair, factors, 0x00) ^ _mm256_clmulepi64_epi128(pair, factors, 0x11);
}

[[gnu::always_inline]] inline __m128i clmul_load(const std::uint8_t* from) {
  return _mm_loadu_si128(reinterpret_cast<const __m128i*>(from));
}

[[gnu::target("avx2"), gnu::always_inline]] inline __m256i clmul_load_pair(const std::uint8_t* from) {
  return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(from));
}

[[gnu::always_inline]] inline __m128i clmul_seed(std::uint64_t crc) {
  return _mm_cvtsi64_si128(std::bit_cast<long long>(~crc));
}

// The CRC of `lane`, into which all before has been folded, and of the `rest` that follows it.
[[gnu::target("pclmul"), gnu::always_inline]] inline std::uint64_t clmul_finish(__m128i lane, Bytes rest) {
  for (; rest.size() >= 16; rest = rest.subspan(16)) lane = clmul_fold<16>(lane) ^ clmul_load(rest.data());
  std::array<std::uint8_t, 16> last{};
  std::memcpy(last.data(), &lane, last.size());
  return crc64_by_tables(rest, crc64_by_tables(last, ~std::uint64_t{0}));
}

[[gnu::target("pclmul")]] std::uint64_t crc64_by_pclmul(Bytes data, std::uint64_t crc) {
  constexpr std::size_t row = 64;
  if (data.size() < row) return crc64_by_tables(data, crc);
  __m128i lanes[4];
#pragma GCC unroll 4
  for (std::size_t i = 0; i < 4; ++i) lanes[i] = clmul_load(&data[16 * i]);
  lanes[0] ^= clmul_seed(crc);
  for (data = data.subspan(row); data.size() >= row; data = data.subspan(row)) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < 4; ++i) lanes[i] = clmul_fold<row>(lanes[i]) ^ clmul_load(&data[16 * i]);
  }
  return clmul_finish(
      clmul_fold<48>(lanes[0]) ^ clmul_fold<32>(lanes[1]) ^ clmul_fold<16>(lanes[2]) ^ lanes[3], data);
}

[[gnu::target("avx2,pclmul,vpclmulqdq")]] std::uint64_t crc64_by_vpclmul(Bytes data, std::uint64_t crc) {
  constexpr std::size_t row = 128;
  if (data.size() < row) return crc64_by_pclmul(data, crc);
  __m256i pairs[4];
#pragma GCC unroll 4
  for (std::size_t i = 0; i < 4; ++i) pairs[i] = clmul_load_pair(&data[32 * i]);
  pairs[0] ^= _mm256_zextsi128_si256(clmul_seed(crc));
  for (data = data.subspan(row); data.size() >= row; data = data.subspan(row)) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < 4; ++i) {
      pairs[i] = clmul_fold_pair<row>(pairs[i]) ^ clmul_load_pair(&data[32 * i]);
    }
  }
  const __m256i pair = clmul_fold_pair<96>(pairs[0]) ^ clmul_fold_pair<64>(pairs[1]) ^
                       clmul_fold_pair<32>(pairs[2]) ^ pairs[3];
  return clmul_finish(clmul_fold<16>(_mm256_castsi256_si128(pair)) ^ _mm256_extracti128_si256(pair, 1), data);
}

#endif

}  // namespace

std::span<const Crc64Kernel> crc64_kernels() {
  static const std::vector<Crc64Kernel> kernels = [] {
    std::vector<Crc64Kernel> usable{{"portable", crc64_by_tables}};
#if defined(__x86_64__)
    if (__builtin_cpu_supports("pclmul")) usable.push_back({"pclmul", crc64_by_pclmul});
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("vpclmulqdq")) {
      usable.push_back({"vpclmul", crc64_by_vpclmul});
    }
#endif
#if ISAL_VERSION >= ISAL_MAKE_VERSION(2, 31, 0)
    usable.push_back({"isa-l", [](Bytes data, std::uint64_t crc) {
                        return crc64_rocksoft_refl(crc, data.data(), data.size());
                      }});
#endif
    return usable;
  }();
  return kernels;
}

std::uint64_t nvme_crc64(Bytes data, std::uint64_t crc) {
  static const auto best = crc64_kernels().back().update;
  return best(data, crc);
}

}  // namespace t10pi::pi
