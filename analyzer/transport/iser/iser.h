#pragma once

#include "transport/iscsi/sessions.h"
#include "transport/rdma/upper_protocol.h"

namespace t10pi::transport::iser {

// iSCSI over RDMA. Its commands are in the table of iSCSI's sessions.
class Iser final : public rdma::Service {
 public:
  explicit Iser(iscsi::Sessions& sessions) : sessions_(sessions) {}

  [[nodiscard]] std::optional<rdma::Role> sender_of(Bytes start, bool is_whole) const override;
  std::unique_ptr<rdma::UpperProtocol> open(const rdma::Opening& opening) override;

 private:
  iscsi::Sessions& sessions_;
};

}  // namespace t10pi::transport::iser
