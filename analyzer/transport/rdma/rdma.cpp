#include "transport/rdma/rdma.h"

#include "transport/rdma/ib/fabric.h"
#include "transport/rdma/iwarp/reader.h"

namespace t10pi::transport::rdma {
namespace {

class RdmaTransport final : public Transport {
 public:
  RdmaTransport(Context& context, std::vector<Service*> services)
      : shared_(std::make_shared<Shared>(context, std::move(services))), fabric_(shared_) {}

  void on_packet(const net::Packet& packet) override {
    using enum net::Content;
    if (packet.content == roce_v2 || packet.content == roce_v1 || packet.content == infiniband)
      fabric_.add(packet);
  }

  std::unique_ptr<StreamReader> open_stream(const StreamOffer& offer) override {
    return iwarp::open_stream(shared_, offer);
  }

  bool drop_oldest_command() override {
    bool dropped = false;
    for (Service* service : shared_->services) dropped |= service->drop_oldest_command();
    return dropped;
  }

  void finish() override { fabric_.finish(); }

 private:
  std::shared_ptr<Shared> shared_;
  ib::Fabric fabric_;
};

}  // namespace

std::unique_ptr<Transport> make_transport(Context& context, std::vector<Service*> services) {
  return std::make_unique<RdmaTransport>(context, std::move(services));
}

}  // namespace t10pi::transport::rdma
