#include "pi/rs_crc.h"

#include <array>
#include <random>
#include <vector>

#include "support/catch.h"

namespace t10pi::pi {
namespace {

using Buffer = std::vector<std::uint8_t>;

std::uint8_t field_product(unsigned left, unsigned right) {
  unsigned product = 0;
  for (unsigned shift = 0; shift < 8; ++shift) product ^= (right >> shift & 1U) * (left << shift);
  for (unsigned top = 14; top >= 8; --top) product ^= (product >> top & 1U) * (0x11DU << (top - 8));
  return static_cast<std::uint8_t>(product);
}

// The shift register of ECMA-319, with no table.
std::uint32_t bitwise_rs_crc(std::uint32_t crc, Bytes data) {
  for (const std::uint8_t byte : data) {
    const unsigned feedback = crc >> 24U ^ byte;
    const std::array products{field_product(feedback, 0x38), field_product(feedback, 0xCF),
                              field_product(feedback, 0x38), field_product(feedback, 0x01)};
    crc = crc << 8U ^ be32(products, 0);
  }
  return crc;
}

Buffer primes_up_to(unsigned last) {
  Buffer primes;
  for (unsigned number = 2; number <= last; ++number) {
    bool prime = true;
    for (const std::uint8_t divisor : primes) prime = prime && number % divisor != 0;
    if (prime) primes.push_back(static_cast<std::uint8_t>(number));
  }
  return primes;
}

Buffer noise(std::size_t size) {
  std::mt19937 random(319);
  Buffer bytes(size);
  for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(random());
  return bytes;
}

RsKernel each_kernel() { return rs_kernels()[GENERATE(range(std::size_t{0}, rs_kernels().size()))]; }

}  // namespace

TEST_CASE("the RS-CRC gives the known values") {
  const auto crc = GENERATE(&rs_crc, &bitwise_rs_crc);
  CHECK(crc(0, primes_up_to(157)) == 0x733D4DCA);
  CHECK(crc(0, primes_up_to(251)) == 0x754ED37E);
  CHECK(crc(0, Buffer{'1', '2', '3', '4', '5', '6', '7', '8', '9'}) == 0x4B4F673A);
  CHECK(crc(0, Buffer(32, 0x00)) == 0);
  CHECK(crc(0, Buffer(32, 0xFF)) == 0x49CA147B);
  CHECK(crc(0x12345678, {}) == 0x12345678);
}

TEST_CASE("every RS-CRC kernel agrees with the shift register at every length and alignment") {
  const RsKernel kernel = each_kernel();
  const Buffer buffer = noise(2400);
  for (const std::size_t start : {0U, 1U, 7U, 31U}) {
    const Bytes data = Bytes(buffer).subspan(start);
    const std::uint32_t initial = start == 0 ? 0 : be32(buffer, 100 + start);
    std::uint32_t expected = initial;
    for (std::size_t length = 1; length <= data.size(); ++length) {
      expected = bitwise_rs_crc(expected, data.subspan(length - 1, 1));
      CAPTURE(kernel.name, start, length);
      REQUIRE(kernel.update(initial, data.first(length)) == expected);
    }
  }
}

TEST_CASE("the RS-CRC of a block does not depend on where it is cut") {
  const RsKernel kernel = each_kernel();
  const Buffer block = noise(70001);
  const std::uint32_t expected = bitwise_rs_crc(0, block);
  for (const std::size_t piece : {1U, 3U, 127U, 128U, 255U, 256U, 258U, 1448U, 2048U, 8948U, 70001U}) {
    std::uint32_t crc = 0;
    for (std::size_t at = 0; at < block.size(); at += piece) {
      crc = kernel.update(crc, Bytes(block).subspan(at, std::min(piece, block.size() - at)));
    }
    CAPTURE(kernel.name, piece);
    CHECK(crc == expected);
  }
}

}  // namespace t10pi::pi
