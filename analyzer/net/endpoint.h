#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <string>

namespace t10pi::net {

struct Endpoint {
  std::array<std::uint8_t, 16> address{};  // An IPv4 address fills the first four bytes.
  std::uint16_t port = 0;
  bool ipv6 = false;
  bool lid = false;  // InfiniBand: `port` holds the local identifier, and there is no address.

  [[nodiscard]] std::string address_text() const;
  [[nodiscard]] std::string text() const;
  auto operator<=>(const Endpoint&) const = default;
};

// One direction of a TCP connection.
struct Flow {
  Endpoint source;
  Endpoint destination;

  [[nodiscard]] Flow reversed() const { return {destination, source}; }
  auto operator<=>(const Flow&) const = default;
};

}  // namespace t10pi::net
