#include "support/catch.h"
#include "support/payload.h"

// The other tests take their truth from these functions, so they are held to published values.
namespace t10pi::test {

TEST_CASE("the reference CRCs give the usual check values") {
  const Buffer digits = ascii("123456789");
  CHECK(t10_crc(digits) == 0xD0DB);
  CHECK(t10_crc(Buffer(512, 0xFF)) == 0xE6A1);
  CHECK(crc32c(digits) == 0xE3069283);
  CHECK(crc32(digits) == 0xCBF43926);
  CHECK(ip_checksum(be(8, 0x0001F203F4F5F6F7)) == 0x220D);
}

TEST_CASE("the reference tape CRCs give the published values for the first 37 primes") {
  const Buffer primes{2,  3,  5,  7,  11, 13, 17,  19,  23,  29,  31,  37,  41,  43,  47,  53,  59,  61, 67,
                      71, 73, 79, 83, 89, 97, 101, 103, 107, 109, 113, 127, 131, 137, 139, 149, 151, 157};
  CHECK(rs_crc(primes) == 0x733D4DCA);
  CHECK(crc32c(primes) == 0xE8174F48);
}

TEST_CASE("a built tape block leaves its method's residue") {
  CHECK(rs_crc(tape_block(Lbp::rs_crc, 1001)) == 0);
  CHECK(crc32c(tape_block(Lbp::crc32c, 1001)) == 0x48674BC7);
}

}  // namespace t10pi::test
