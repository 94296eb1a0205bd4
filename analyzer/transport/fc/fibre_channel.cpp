#include "transport/fc/fibre_channel.h"

#include "transport/fc/fcip.h"

namespace t10pi::transport::fc {
namespace {

class FcipTunnel final : public StreamReader {
 public:
  FcipTunnel(Fcp& fcp, Context& context, const net::Flow& first_side)
      : context_(context), sides_{{{fcp, first_side}, {fcp, first_side.reversed()}}} {}

  void on_bytes(net::Side side, const Chunk& chunk) override {
    if (sides_[side].on_bytes(chunk)) return;
    context_.listener.on_unseen_commands(0);
    context_.unread.add(
        "fcip_payload", chunk.seen,
        "An FCIP tunnel holds something else where a frame is due; turn its compression and encryption off.");
  }
  void on_gap(net::Side side, const net::Gap& /*gap*/) override {
    sides_[side].on_gap();
    if (claim() == Claim::yes) context_.listener.on_unseen_commands(0);
  }
  [[nodiscard]] Claim claim() const override {
    return sides_[0].found_frame() || sides_[1].found_frame() ? Claim::yes : Claim::likely;
  }

 private:
  Context& context_;
  std::array<FcipStream, 2> sides_;
};

}  // namespace

void FibreChannel::on_packet(const net::Packet& packet) {
  if (const auto raw = unwrapper_.unwrap(packet)) fcp_.on_frame(*raw);
}

bool FibreChannel::is_own_port(const net::Flow& flow) const { return is_fcip_port(flow); }

std::unique_ptr<StreamReader> FibreChannel::open_stream(const StreamOffer& offer) {
  if (!is_fcip_port(offer.first_side) && !begins_fcip_frame(offer.segment)) return nullptr;
  return std::make_unique<FcipTunnel>(fcp_, context_, offer.first_side);
}

}  // namespace t10pi::transport::fc
