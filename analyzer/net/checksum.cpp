#include "net/checksum.h"

#include <bit>

namespace t10pi::net {
namespace {

std::uint16_t fold_carries(std::uint64_t sum) {
  sum = (sum & 0xFFFF'FFFFU) + (sum >> 32U);
  sum = (sum & 0xFFFFU) + (sum >> 16U);
  sum = (sum & 0xFFFFU) + (sum >> 16U);
  return static_cast<std::uint16_t>((sum & 0xFFFFU) + (sum >> 16U));
}

// In the machine's byte order, which the sum does not mind. It serves for any size up to 64 GiB.
[[gnu::always_inline]] inline std::uint64_t add_words(const std::uint8_t* bytes, std::size_t size) {
  using Lanes [[gnu::vector_size(32)]] = std::uint64_t;
  Lanes whole{};
  Lanes high{};
  for (; size >= sizeof(Lanes); bytes += sizeof(Lanes), size -= sizeof(Lanes)) {
    Lanes words;
    std::memcpy(&words, bytes, sizeof words);
    whole += words;
    high += words >> 32U;
  }
  // The carries that `whole` lost do not matter to its low halves.
  const Lanes halves = whole - (high << 32U) + high;
  std::uint64_t sum = halves[0] + halves[1] + halves[2] + halves[3];
  for (; size >= 4; bytes += 4, size -= 4) {
    std::uint32_t word = 0;
    std::memcpy(&word, bytes, sizeof word);
    sum += word;
  }
  for (std::size_t i = 0; i < size; ++i) {
    const bool is_low = (i % 2 == 0) == (std::endian::native == std::endian::little);
    sum += std::uint64_t{bytes[i]} << (is_low ? 0U : 8U);
  }
  return sum;
}

#if defined(__x86_64__)
[[gnu::target("avx2")]] std::uint64_t add_words_avx2(Bytes bytes) {
  return add_words(bytes.data(), bytes.size());
}
#endif

std::uint16_t as_big_endian(std::uint64_t sum) {
  return std::endian::native == std::endian::little ? __builtin_bswap16(fold_carries(sum))
                                                    : fold_carries(sum);
}

}  // namespace

std::uint16_t ones_complement_sum(Bytes bytes) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) return as_big_endian(add_words_avx2(bytes));
#endif
  return as_big_endian(add_words(bytes.data(), bytes.size()));
}

Checksum verify_tcp_checksum(const Packet& packet) {
  const Bytes header = packet.tcp.bytes;
  const std::uint16_t field = be16(header, 16);
  if (field == 0 || packet.cut != 0 || header.size() != bits(header[12], 7, 4) * 4U) return Checksum::unknown;

  constexpr std::uint64_t tcp_protocol = 6;
  const Bytes segment(header.data(), header.size() + packet.payload.size());
  std::uint64_t addresses = 0;
  for (const Endpoint* end : {&packet.flow.source, &packet.flow.destination}) {
    for (const std::uint32_t word : std::bit_cast<std::array<std::uint32_t, 4>>(end->address))
      addresses += word;
  }
  const std::uint64_t pseudo_header = as_big_endian(addresses) + tcp_protocol;
  // Offload leaves the sum of the pseudo-header there, with or without the length.
  if (field == fold_carries(pseudo_header + segment.size()) || field == fold_carries(pseudo_header)) {
    return Checksum::unknown;
  }
  const bool is_right = fold_carries(pseudo_header + segment.size() + ones_complement_sum(segment)) == 0xFFFF;
  return is_right ? Checksum::right : Checksum::wrong;
}

}  // namespace t10pi::net
