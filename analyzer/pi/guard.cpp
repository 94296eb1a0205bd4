#include "pi/guard.h"

#include <isa-l/crc.h>

#include <algorithm>
#include <array>
#include <bit>

#include "base/crc32.h"
#include "pi/crc64.h"

namespace t10pi::pi {

std::uint16_t t10_crc(Bytes data, std::uint16_t crc) { return crc16_t10dif(crc, data.data(), data.size()); }

std::uint64_t guard(const TupleFormat& format, Bytes data, std::uint64_t before) {
  if (format.guard_bits == 16) return t10_crc(data, static_cast<std::uint16_t>(before));
  return format.guard_bits == 32 ? crc32c(static_cast<std::uint32_t>(before), data)
                                 : nvme_crc64(data, before);
}

std::uint64_t guard_of_zeros(const TupleFormat& format, std::uint32_t length, std::uint64_t before) {
  static constexpr std::array<std::uint8_t, 4096> zeros{};
  for (std::size_t left = length; left != 0; left -= std::min(left, zeros.size()))
    before = guard(format, Bytes(zeros).first(std::min(left, zeros.size())), before);
  return before;
}

std::uint16_t ip_checksum(Bytes data) {
  // A ones' complement sum is the same in any word size and byte order, so add native 32-bit words, in
  // independent lanes that the compiler can vectorise.
  using Words = std::array<std::uint32_t, 8>;
  std::array<std::uint64_t, 8> lanes{};
  const auto add = [&lanes](const std::uint8_t* from, std::size_t size) {
    Words words{};
    std::memcpy(words.data(), from, size);
    for (std::size_t lane = 0; lane < lanes.size(); ++lane) lanes[lane] += words[lane];
  };
  for (; data.size() >= sizeof(Words); data = data.subspan(sizeof(Words))) add(data.data(), sizeof(Words));
  if (!data.empty()) add(data.data(), data.size());

  std::uint64_t sum = 0;
  for (const std::uint64_t lane : lanes) sum += lane;
  while (sum > 0xFFFF) sum = (sum & 0xFFFFU) + (sum >> 16U);
  const auto native = static_cast<std::uint16_t>(~sum);
  return std::endian::native == std::endian::big ? native : __builtin_bswap16(native);
}

}  // namespace t10pi::pi
