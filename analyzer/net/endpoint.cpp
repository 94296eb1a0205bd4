#include "net/endpoint.h"

#include <arpa/inet.h>

namespace t10pi::net {

std::string Endpoint::address_text() const {
  if (lid) return "LID " + std::to_string(port);
  std::array<char, INET6_ADDRSTRLEN> text{};
  inet_ntop(ipv6 ? AF_INET6 : AF_INET, address.data(), text.data(), text.size());
  return text.data();
}

std::string Endpoint::text() const {
  if (lid || port == 0) return address_text();
  return (ipv6 ? "[" + address_text() + "]" : address_text()) + ":" + std::to_string(port);
}

}  // namespace t10pi::net
