#pragma once

#include <cstdint>
#include <optional>

#include "base/bytes.h"

// The connection manager's datagrams. The views are of the bytes that were read.
namespace t10pi::transport::rdma::ib {

inline constexpr std::uint32_t management_queue_pair = 1;

struct ManagementMessage {
  enum class Kind : std::uint8_t { request, reply, disconnect };

  Kind kind = Kind::request;
  std::uint32_t request_id = 0;  // Not of a disconnect.
  std::uint32_t queue_pair = 0;  // The sender's, but in a disconnect the receiver's.
  std::uint32_t first_psn = 0;   // That the sender expects to receive.
  std::uint32_t mtu = 0;         // This and the next are a request's.
  bool is_native = false;
  Bytes private_data;
};

// Empty for any other datagram.
std::optional<ManagementMessage> read_management(Bytes datagram);

}  // namespace t10pi::transport::rdma::ib
