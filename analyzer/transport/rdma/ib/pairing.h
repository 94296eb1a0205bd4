#pragma once

#include <cstdint>
#include <optional>

#include "transport/rdma/ib/packet.h"

// A packet names only its destination's queue pair. Without the handshake, two flows between the same hosts
// are one connection if one answers PSNs that the other has just used.
namespace t10pi::transport::rdma::ib {

// What a flow has shown so far.
class PairingClues {
 public:
  void note(const Header& header, std::uint16_t source_port);

  [[nodiscard]] bool has_requests() const { return latest_request_.has_value(); }
  [[nodiscard]] bool has_responses() const { return latest_answer_.has_value(); }
  // 0 if nothing says that the two are a pair. Higher is likelier.
  [[nodiscard]] int kinship(const PairingClues& other) const;

 private:
  [[nodiscard]] std::optional<std::int32_t> lag_behind(const PairingClues& requester) const;

  std::optional<std::uint32_t> latest_request_;
  std::int32_t recent_requests_ = 0;  // How many PSNs up to that one were used in the capture.
  std::optional<std::uint32_t> latest_answer_;
  std::uint16_t source_port_ = 0;
};

}  // namespace t10pi::transport::rdma::ib
