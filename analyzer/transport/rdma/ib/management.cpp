#include "transport/rdma/ib/management.h"

#include <algorithm>

namespace t10pi::transport::rdma::ib {

std::optional<ManagementMessage> read_management(Bytes datagram) {
  constexpr std::size_t common_size = 24;
  constexpr std::uint8_t connection_class = 7;
  constexpr std::size_t fields_size = 52;
  if (datagram.size() < common_size + fields_size || datagram[1] != connection_class) return std::nullopt;
  const Bytes body = datagram.subspan(common_size);
  const auto from = [&](std::size_t at) { return body.subspan(std::min(at, body.size())); };

  using Kind = ManagementMessage::Kind;
  switch (be16(datagram, 16)) {
    case 0x10: {
      const bool by_ip_address = be64(body, 8) >> 24U == 1;
      const unsigned mtu_code = bits(body[50], 7, 4);
      return ManagementMessage{.kind = Kind::request,
                               .request_id = be32(body, 0),
                               .queue_pair = be24(body, 32),
                               .first_psn = be24(body, 44),
                               .mtu = mtu_code <= 5 ? 128U << mtu_code : 0,
                               .is_native = !by_ip_address,
                               .private_data = from(by_ip_address ? 176 : 140)};
    }
    case 0x13:
      return ManagementMessage{.kind = Kind::reply,
                               .request_id = be32(body, 4),
                               .queue_pair = be24(body, 12),
                               .first_psn = be24(body, 20),
                               .private_data = from(36)};
    case 0x15: return ManagementMessage{.kind = Kind::disconnect, .queue_pair = be24(body, 8)};
    default: return std::nullopt;
  }
}

}  // namespace t10pi::transport::rdma::ib
