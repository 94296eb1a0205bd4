#include "transport/rdma/ib/pairing.h"

#include <algorithm>

namespace t10pi::transport::rdma::ib {
namespace {

constexpr std::int32_t most_unanswered = 4096;

}  // namespace

void PairingClues::note(const Header& header, std::uint16_t source_port) {
  source_port_ = source_port;
  if (header.is_response()) {
    latest_answer_ = header.answered_psn();
    return;
  }
  const std::int32_t step = latest_request_ ? psn_distance(*latest_request_, header.psn) : 1;
  if (step <= 0 && step > -most_unanswered) return;
  recent_requests_ = step > 0 ? std::min(recent_requests_ + step, most_unanswered) : 1;
  latest_request_ = header.psn;
}

std::optional<std::int32_t> PairingClues::lag_behind(const PairingClues& requester) const {
  if (!latest_answer_ || !requester.latest_request_) return std::nullopt;
  const std::int32_t lag = psn_distance(*latest_answer_, *requester.latest_request_);
  return lag >= 0 && lag <= requester.recent_requests_ ? std::optional(lag) : std::nullopt;
}

// Connections may all begin at the same PSN. Linux gives both directions of one the same UDP source port.
int PairingClues::kinship(const PairingClues& other) const {
  const auto ours = lag_behind(other);
  const auto theirs = other.lag_behind(*this);
  if (!ours && !theirs) return 0;
  return 1 + (ours == 0 || theirs == 0 ? 1 : 0) + (source_port_ == other.source_port_ ? 2 : 0);
}

}  // namespace t10pi::transport::rdma::ib
