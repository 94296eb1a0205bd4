#include "pi/crc64.h"

#include <algorithm>
#include <numeric>
#include <random>
#include <vector>

#include "support/catch.h"

namespace t10pi::pi {
namespace {

std::uint64_t mirrored(std::uint64_t value) {
  std::uint64_t result = 0;
  for (unsigned i = 0; i < 64; ++i) result = result << 1U | (value >> i & 1U);
  return result;
}

// The shift register of the NVM Command Set Specification, with the polynomial as it is printed there.
std::uint64_t bitwise_crc64(Bytes data, std::uint64_t crc) {
  std::uint64_t shifter = mirrored(~crc);
  for (const std::uint8_t byte : data) {
    for (unsigned i = 0; i < 8; ++i) {
      const bool feedback = (shifter >> 63U != 0) != bit(byte, i);
      shifter = shifter << 1U ^ (feedback ? 0xAD93D23594C93659 : 0);
    }
  }
  return ~mirrored(shifter);
}

std::vector<std::uint8_t> crc64_input(std::size_t size) {
  std::mt19937 random(64);
  std::vector<std::uint8_t> bytes(size);
  for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(random());
  return bytes;
}

Crc64Kernel each_crc64_kernel() {
  return crc64_kernels()[GENERATE(range(std::size_t{0}, crc64_kernels().size()))];
}

}  // namespace

TEST_CASE("the CRC-64 gives the published values") {
  const auto crc = GENERATE(&nvme_crc64, &bitwise_crc64);
  std::vector<std::uint8_t> block(4096, 0x00);
  CHECK(crc(block, 0) == 0x6482D367EB22B64E);
  std::ranges::fill(block, 0xFF);
  CHECK(crc(block, 0) == 0xC0DDBA7302ECA3AC);
  std::iota(block.begin(), block.end(), std::uint8_t{0});
  CHECK(crc(block, 0) == 0x3E729F5F6750449C);
  std::ranges::reverse(block);
  CHECK(crc(block, 0) == 0x9A2DF64B8E9E517E);
  CHECK(crc(std::vector<std::uint8_t>{'1', '2', '3', '4', '5', '6', '7', '8', '9'}, 0) == 0xAE8B14860A799888);
  CHECK(crc({}, 0x0123456789ABCDEF) == 0x0123456789ABCDEF);
}

TEST_CASE("every CRC-64 kernel agrees with the shift register at every length and alignment") {
  const Crc64Kernel kernel = each_crc64_kernel();
  const auto buffer = crc64_input(1100);
  for (const std::size_t start : {0U, 1U, 7U, 31U}) {
    const Bytes data = Bytes(buffer).subspan(start);
    const std::uint64_t initial = start == 0 ? 0 : be64(buffer, 100 + start);
    std::uint64_t expected = initial;
    for (std::size_t length = 1; length <= data.size(); ++length) {
      expected = bitwise_crc64(data.subspan(length - 1, 1), expected);
      CAPTURE(kernel.name, start, length);
      REQUIRE(kernel.update(data.first(length), initial) == expected);
    }
  }
}

TEST_CASE("the CRC-64 of a block does not depend on where it is cut") {
  const Crc64Kernel kernel = each_crc64_kernel();
  const auto block = crc64_input(20001);
  const std::uint64_t expected = bitwise_crc64(block, 0);
  for (const std::size_t piece : {1U, 63U, 64U, 127U, 128U, 1448U, 4096U, 20001U}) {
    std::uint64_t crc = 0;
    for (std::size_t at = 0; at < block.size(); at += piece) {
      crc = kernel.update(Bytes(block).subspan(at, std::min(piece, block.size() - at)), crc);
    }
    CAPTURE(kernel.name, piece);
    CHECK(crc == expected);
  }
}

}  // namespace t10pi::pi
