#pragma once

#include <cstdint>

#include "net/packet.h"

namespace t10pi::net {

// Of big-endian 16-bit words, as in RFC 1071. It is FFFFh over bytes that include their checksum.
std::uint16_t ones_complement_sum(Bytes bytes);

enum class Checksum : std::uint8_t {
  right,
  wrong,
  unknown,  // Left for the adapter to fill in, or the segment is cut short.
};

Checksum verify_tcp_checksum(const Packet& packet);

}  // namespace t10pi::net
