#pragma once

#include "transport/nvmeof/queue.h"
#include "transport/rdma/upper_protocol.h"

namespace t10pi::transport::nvmeof {

// NVMe/RDMA.
class RdmaService final : public rdma::Service {
 public:
  explicit RdmaService(Context& context) : fabric_(context, Protocol::nvme_rdma) {}

  [[nodiscard]] std::optional<rdma::Role> sender_of(Bytes start, bool is_whole) const override;
  std::unique_ptr<rdma::UpperProtocol> open(const rdma::Opening& opening) override;
  bool drop_oldest_command() override { return fabric_.tasks.drop_oldest(); }

 private:
  Fabric fabric_;
};

}  // namespace t10pi::transport::nvmeof
