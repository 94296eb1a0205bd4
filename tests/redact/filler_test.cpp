#include "redact/filler.h"

#include <numeric>

#include "support/catch.h"
#include "support/crc.h"

namespace t10pi::test {
namespace {

using redact::Crc;

Buffer filled(const redact::Secret& secret, View data, Crc crc, std::optional<std::uint32_t> sum = {}) {
  Buffer out(data.size());
  redact::fill(secret, data, out, crc, sum);
  return out;
}

}  // namespace

TEST_CASE("the keyed hash gives the test vectors of SipHash-2-4") {
  const redact::Secret secret({0x0706050403020100, 0x0F0E0D0C0B0A0908});
  Buffer message(15);
  std::iota(message.begin(), message.end(), 0);
  CHECK(secret.token(message) == 0xA129CA6149BE45E5);
  CHECK(secret.token({}) == 0x726FDB47DD0E0E31);
}

TEST_CASE("filler has the CRCs and the IP checksum of the data") {
  const redact::Secret secret({1, 2});
  for (const std::size_t size : {16U, 17U, 64U, 511U, 512U, 4096U}) {
    CAPTURE(size);
    const Buffer data = random_bytes(size, size);
    CHECK(t10_crc(filled(secret, data, Crc::t10)) == t10_crc(data));
    CHECK(crc32c(filled(secret, data, Crc::crc32c)) == crc32c(data));
    CHECK(redact::crc_value(Crc::crc64, filled(secret, data, Crc::crc64)) ==
          redact::crc_value(Crc::crc64, data));
    const Buffer for_tape = filled(secret, data, Crc::both_tape_methods);
    CHECK(crc32c(for_tape) == crc32c(data));
    CHECK(rs_crc(for_tape) == rs_crc(data));
    CHECK(for_tape != data);
  }
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const Buffer data = random_bytes(512, seed);
    const Buffer out = filled(secret, data, Crc::t10, redact::ip_sum(data));
    CHECK(t10_crc(out) == t10_crc(data));
    CHECK(ip_checksum(out) == ip_checksum(data));
  }
}

TEST_CASE("filler is equal for equal data under one key, and a CRC never gives short data away") {
  const redact::Secret secret;
  const Buffer data = random_bytes(512, 1);
  CHECK(filled(secret, data, Crc::t10) == filled(secret, data, Crc::t10));
  CHECK(filled(secret, data, Crc::none) != filled(redact::Secret(), data, Crc::none));
  CHECK(filled(secret, data, Crc::none) != filled(secret, random_bytes(512, 2), Crc::none));
  CHECK(filled(secret, Buffer(512), Crc::t10) == Buffer(512));
  const Buffer short_data = ascii("password");
  CHECK(filled(secret, short_data, Crc::crc64) != short_data);
}

}  // namespace t10pi::test
