#include "transport/nvmeof/tcp_transport.h"

#include <utility>

#include "transport/nvmeof/tcp_queue.h"
#include "transport/nvmeof/tls.h"

namespace t10pi::transport::nvmeof {
namespace {

// The discovery port, 8009, carries no blocks, and other protocols use it too.
bool is_nvme_port(const net::Flow& flow) { return flow.source.port == 4420 || flow.destination.port == 4420; }

// Joins the framer of one TCP connection to its queue, unless the connection is encrypted.
class TcpReader final : public StreamReader {
 public:
  TcpReader(Fabric& fabric, Budget& budget, const net::Flow& first_side)
      : fabric_(fabric),
        on_nvme_port_(is_nvme_port(first_side)),
        queue_(fabric, first_side),
        framer_(queue_, budget, on_nvme_port_, fabric.context.wants_wire) {}

  void on_syn(net::Side side) override { framer_.on_syn(side); }

  void on_bytes(net::Side side, const Chunk& chunk) override {
    ++uncounted_segments_;
    if (!is_encrypted_ && !shows_tls(chunk.bytes)) return framer_.on_bytes(side, chunk);
    is_encrypted_ = true;
    fabric_.context.unread.add("tls", chunk.seen,
                               "NVMe/TCP inside TLS cannot be read; connect without TLS for the capture.",
                               std::exchange(uncounted_segments_, 0));
  }

  void on_gap(net::Side side, const net::Gap& gap) override {
    if (!is_encrypted_) framer_.on_gap(side, gap);
  }

  void on_end(Moment when) override {
    framer_.on_end(when);
    queue_.end(when, false);
  }

  [[nodiscard]] Claim claim() const override {
    if (framer_.host() || is_encrypted_) return Claim::yes;
    if (framer_.ruled_out()) return Claim::no;
    return on_nvme_port_ ? Claim::likely : Claim::maybe;
  }

  [[nodiscard]] bool carries_storage() const override { return !is_encrypted_; }
  [[nodiscard]] bool is_behind() const override { return !is_encrypted_ && framer_.is_waiting(); }

 private:
  bool shows_tls(Bytes segment) {
    if (framer_.host()) {
      uncounted_segments_ = 1;
      return queue_.saw_only_initialization() && begins_tls_handshake(segment);
    }
    if (uncounted_segments_ == 1 &&
        (on_nvme_port_ ? begins_tls_handshake(segment) : offers_nvme_key(segment)))
      return true;
    return on_nvme_port_ && is_tls_records(segment);
  }

  Fabric& fabric_;
  bool on_nvme_port_;
  TcpQueue queue_;
  PduFramer framer_;
  bool is_encrypted_ = false;
  std::uint64_t uncounted_segments_ = 0;
};

}  // namespace

bool TcpTransport::is_own_port(const net::Flow& flow) const { return is_nvme_port(flow); }

std::unique_ptr<StreamReader> TcpTransport::open_stream(const StreamOffer& offer) {
  if (offer.start_was_offered) return nullptr;
  if (offer.is_start && !offer.segment.empty() && !Pdu{offer.segment}.is_possible() &&
      !begins_tls_handshake(offer.segment)) {
    return nullptr;
  }
  return std::make_unique<TcpReader>(fabric_, resynchronising_bytes_, offer.first_side);
}

}  // namespace t10pi::transport::nvmeof
