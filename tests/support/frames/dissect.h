#pragma once

#include "support/wire.h"

namespace t10pi::test {

// Where the headers lie in a whole frame of Ethernet or Linux cooked v2.
struct Dissection {
  explicit Dissection(const Packet& packet);

  std::uint16_t ether_type = 0;
  std::size_t network = 0;
  // These are 0 unless the frame is TCP straight over IP.
  std::size_t tcp = 0;
  std::size_t payload = 0;
  std::size_t payload_size = 0;
  Buffer flow;  // Addresses and ports.
};

}  // namespace t10pi::test
