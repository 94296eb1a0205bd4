#pragma once

#include "base/budget.h"
#include "transport/nvmeof/queue.h"
#include "transport/transport.h"

namespace t10pi::transport::nvmeof {

// NVMe/TCP, on any port.
class TcpTransport final : public Transport {
 public:
  explicit TcpTransport(Context& context) : fabric_(context, Protocol::nvme_tcp) {}

  [[nodiscard]] bool is_own_port(const net::Flow& flow) const override;
  std::unique_ptr<StreamReader> open_stream(const StreamOffer& offer) override;
  bool drop_oldest_command() override { return fabric_.tasks.drop_oldest(); }
  void finish() override { fabric_.tasks.finish(); }

 private:
  Fabric fabric_;
  Budget resynchronising_bytes_{limits::resynchronising_bytes};
};

}  // namespace t10pi::transport::nvmeof
