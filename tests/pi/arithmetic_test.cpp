#include <numeric>
#include <random>

#include "pi/guard.h"
#include "pi/syndrome.h"
#include "pi/tape_crc.h"
#include "support/catch.h"
#include "support/crc.h"

namespace t10pi::pi {
namespace {

using test::Buffer;

Buffer counting(std::size_t size) {
  Buffer bytes(size);
  std::iota(bytes.begin(), bytes.end(), std::uint8_t{0});
  return bytes;
}

Buffer random_bytes(std::size_t size, std::mt19937& random) {
  Buffer bytes(size);
  for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(random());
  return bytes;
}

Buffer flipped(Buffer bytes, BitPosition at) {
  bytes.at(at.byte) ^= static_cast<std::uint8_t>(1U << at.bit);
  return bytes;
}

}  // namespace

TEST_CASE("the guard gives the five test cases of the T10 proposal") {
  Buffer two_ones(32, 0x00);
  two_ones[0] = two_ones[1] = 0xFF;
  Buffer falling = counting(32);
  for (std::uint8_t& byte : falling) byte ^= 0xFFU;

  CHECK(t10_crc(Buffer(32, 0x00)) == 0x0000);
  CHECK(t10_crc(Buffer(32, 0xFF)) == 0xA293);
  CHECK(t10_crc(counting(32)) == 0x0224);
  CHECK(t10_crc(two_ones) == 0x21B8);
  CHECK(t10_crc(falling) == 0xA0B7);
}

TEST_CASE("the guard and the IP checksum equal their bitwise references at every length and alignment") {
  std::mt19937 random(1);
  const Buffer bytes = random_bytes(1100, random);
  for (std::size_t length = 0; length <= 1040; ++length) {
    const Bytes data = Bytes(bytes).subspan(length % 17, length);
    const std::size_t cut = random() % (length + 1);
    REQUIRE(t10_crc(data.subspan(cut), t10_crc(data.first(cut))) == test::t10_crc(data));
    if (length % 2 == 0) REQUIRE(ip_checksum(data) == test::ip_checksum(data));
  }
}

TEST_CASE("the IP checksum gives its published values") {
  CHECK(ip_checksum(Buffer{0x00, 0x01, 0xF2, 0x03, 0xF4, 0xF5, 0xF6, 0xF7}) == 0x220D);
  CHECK(ip_checksum(Buffer(512, 0x00)) == 0xFFFF);
  CHECK(ip_checksum(Buffer(512, 0xFF)) == 0x0000);
  CHECK(ip_checksum(counting(512)) == 0x7F80);
}

TEST_CASE("each tape method reads its CRC in its own byte order") {
  const Buffer primes{2,  3,  5,  7,  11, 13, 17,  19,  23,  29,  31,  37,  41,  43,  47,  53,  59,  61, 67,
                      71, 73, 79, 83, 89, 97, 101, 103, 107, 109, 113, 127, 131, 137, 139, 149, 151, 157};
  CHECK(tape_crc(TapeMethod::rs_crc, 0, primes) == 0x733D4DCA);
  CHECK(read_tape_crc(TapeMethod::rs_crc, Buffer{0x73, 0x3D, 0x4D, 0xCA}) == 0x733D4DCA);
  CHECK(tape_crc(TapeMethod::crc32c, 0, primes) == 0xE8174F48);
  CHECK(read_tape_crc(TapeMethod::crc32c, Buffer{0x48, 0x4F, 0x17, 0xE8}) == 0xE8174F48);
  CHECK(tape_crc(TapeMethod::crc32c, 0, Buffer(32, 0x00)) == 0x8A9136AA);
  CHECK(tape_crc(TapeMethod::crc32c, 0, Buffer(32, 0xFF)) == 0x62A8AB43);
}

TEST_CASE("exactly the syndromes of one flipped bit are located") {
  CHECK(locate_flipped_bit(TupleFormat{}, 0xC39E, 512) == BitPosition{100, 4});
  CHECK(locate_flipped_bit(TupleFormat{}, 0x0001, 512) == BitPosition{513, 0});
  std::size_t located = 0;
  for (unsigned syndrome = 0; syndrome <= 0xFFFF; ++syndrome) {
    located += locate_flipped_bit(TupleFormat{}, syndrome, 512).has_value();
  }
  CHECK(located == 4112);
  CHECK(flip_coincidence(TupleFormat{}, 512) == Approx(0.0627).margin(0.0001));
  CHECK(flip_coincidence(TupleFormat{}, 4096) == Approx(0.5003).margin(0.0001));
}

TEST_CASE("a flipped bit is found where it was flipped") {
  std::mt19937 random(GENERATE(range(0U, 40U)));
  const auto length = static_cast<std::uint32_t>(1 + random() % 1500);
  const Buffer good = random_bytes(length, random);
  const BitPosition at{static_cast<std::uint32_t>(random() % length),
                       static_cast<std::uint8_t>(random() % 8)};
  const Buffer bad = flipped(good, at);

  CHECK(locate_flipped_bit(TupleFormat{}, test::t10_crc(good) ^ test::t10_crc(bad), length) == at);
  CHECK(locate_flipped_bit(TapeMethod::crc32c, test::crc32c(good) ^ test::crc32c(bad), length) == at);
  CHECK(locate_flipped_bit(TapeMethod::rs_crc, test::rs_crc(good) ^ test::rs_crc(bad), length) ==
        BitPosition{at.byte % rs_crc_period, at.bit});
  CHECK_FALSE(locate_flipped_bit(TapeMethod::crc32c, static_cast<std::uint32_t>(random()), length));
}

}  // namespace t10pi::pi
