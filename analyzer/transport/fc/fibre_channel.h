#pragma once

#include "transport/fc/fcp.h"
#include "transport/fc/unwrapper.h"
#include "transport/transport.h"

namespace t10pi::transport::fc {

// Brings FCP its frames, whatever carries them.
class FibreChannel final : public Transport {
 public:
  explicit FibreChannel(Context& context) : context_(context), unwrapper_(context.unread), fcp_(context) {}

  void on_packet(const net::Packet& packet) override;
  [[nodiscard]] bool is_own_port(const net::Flow& flow) const override;
  std::unique_ptr<StreamReader> open_stream(const StreamOffer& offer) override;
  bool drop_oldest_command() override { return fcp_.drop_oldest_command(); }
  void finish() override { fcp_.finish(); }

 private:
  Context& context_;
  Unwrapper unwrapper_;
  Fcp fcp_;
};

}  // namespace t10pi::transport::fc
