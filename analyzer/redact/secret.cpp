#include "redact/secret.h"

#include <bit>
#include <random>

namespace t10pi::redact {
namespace {

struct SipState {
  std::uint64_t v0, v1, v2, v3;

  void mix(int rounds) {
    for (; rounds > 0; --rounds) {
      v0 += v1;
      v2 += v3;
      v1 = std::rotl(v1, 13) ^ v0;
      v3 = std::rotl(v3, 16) ^ v2;
      v0 = std::rotl(v0, 32) + v3;
      v2 += v1;
      v1 = std::rotl(v1, 17) ^ v2;
      v3 = std::rotl(v3, 21) ^ v0;
      v2 = std::rotl(v2, 32);
    }
  }

  void absorb(std::uint64_t word) {
    v3 ^= word;
    mix(2);
    v0 ^= word;
  }
};

}  // namespace

Secret::Secret() {
  std::random_device source;
  for (std::uint64_t& half : key_) half = std::uint64_t{source()} << 32U | source();
}

std::uint64_t Secret::token(Bytes bytes) const {
  SipState state{key_[0] ^ 0x736F6D6570736575U, key_[1] ^ 0x646F72616E646F6DU, key_[0] ^ 0x6C7967656E657261U,
                 key_[1] ^ 0x7465646279746573U};
  std::uint64_t last = std::uint64_t{bytes.size()} << 56U;
  for (; bytes.size() >= 8; bytes = bytes.subspan(8)) {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes.data(), sizeof word);
    state.absorb(std::endian::native == std::endian::little ? word : __builtin_bswap64(word));
  }
  for (std::size_t at = 0; at < bytes.size(); ++at) last |= std::uint64_t{bytes[at]} << (8 * at);
  state.absorb(last);
  state.v2 ^= 0xFFU;
  state.mix(4);
  return state.v0 ^ state.v1 ^ state.v2 ^ state.v3;
}

}  // namespace t10pi::redact
