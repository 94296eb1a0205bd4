#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <cstring>
#include <string>
#include <type_traits>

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
  bool operator==(const Flow& other) const {
    static_assert(std::has_unique_object_representations_v<Flow>);
    return std::memcmp(this, &other, sizeof(Flow)) == 0;
  }
};

}  // namespace t10pi::net
