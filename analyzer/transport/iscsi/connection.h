#pragma once

#include "transport/iscsi/sessions.h"
#include "transport/transport.h"

namespace t10pi::transport::iscsi {

// iSCSI on TCP. It also ends the commands of whatever else uses `sessions`.
class Iscsi final : public Transport {
 public:
  explicit Iscsi(Sessions& sessions) : sessions_(sessions) {}

  [[nodiscard]] bool is_own_port(const net::Flow& flow) const override;
  std::unique_ptr<StreamReader> open_stream(const StreamOffer& offer) override;
  bool drop_oldest_command() override { return sessions_.tasks.drop_oldest(); }
  void finish() override { sessions_.tasks.finish(); }

 private:
  Sessions& sessions_;
};

}  // namespace t10pi::transport::iscsi
