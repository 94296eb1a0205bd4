#include "transport/storage_stream.h"

#include <fmt/core.h>

#include "base/plural.h"
#include "transport/fc/fcip.h"
#include "transport/iscsi/connection.h"

namespace t10pi::transport {
namespace {

class StorageStream final : public net::StreamHandler {
 public:
  StorageStream(const net::Flow& first_side, iscsi::Sessions& sessions, fc::Fcp& fcp)
      : flow_(first_side), sessions_(sessions), fcp_(fcp) {}

  void on_syn(net::Side side) override { saw_syn_[side] = true; }

  void on_bytes(net::Side side, const Chunk& chunk) override {
    if (!is_recognised() && is_fcip(chunk)) {
      iscsi_.reset();
      for (const net::Flow& flow : {flow_, flow_.reversed()}) fcip_.emplace_back(fcp_, flow);
    }
    if (fcip_.empty()) {
      framer(side).on_bytes(side, chunk);
    } else {
      fcip_[side].on_bytes(chunk);
    }
  }

  void on_gap(net::Side side, const net::Gap& gap) override {
    if (fcip_.empty()) {
      framer(side).on_gap(side, gap);
    } else {
      fcip_[side].on_gap();
      sessions_.context.listener.on_unseen_commands(0);
    }
    if (interest() != Interest::storage) return;
    const net::Flow flow = side == 0 ? flow_ : flow_.reversed();
    if (!gap.snapped) {
      warn(WarningKind::capture_gap, gap.noticed,
           fmt::format("The capture lacks {} from {} to {}.", counted(gap.length, "byte"), flow.source.text(),
                       flow.destination.text()));
    } else if (!std::exchange(warned_of_snapping_, true)) {
      warn(WarningKind::snap_length, gap.noticed,
           fmt::format("The snap length cut frames from {} short; capture with -s 0.", flow.source.text()));
    }
  }

  void on_end(Moment when, bool saw_both_sides) override {
    if (iscsi_) iscsi_->end(when);
    if (saw_both_sides || !is_recognised()) return;
    warn(WarningKind::one_direction, when,
         fmt::format("The capture has what {} sent to {}, but nothing in return; mirror both directions.",
                     flow_.source.text(), flow_.destination.text()));
  }

  [[nodiscard]] Interest interest() const override {
    if (is_recognised() || iscsi::is_iscsi_port(flow_)) return Interest::storage;
    return iscsi_ && iscsi_->framer().ruled_out() ? Interest::none : Interest::undecided;
  }

 private:
  [[nodiscard]] bool is_recognised() const {
    return !fcip_.empty() || (iscsi_ && iscsi_->framer().found_iscsi());
  }

  // On its own port FCIP is taken on trust, unless the stream begins as iSCSI does.
  [[nodiscard]] bool is_fcip(const Chunk& chunk) const {
    if (iscsi::is_iscsi_port(flow_)) return false;
    const bool is_iscsi = chunk.size() >= iscsi::header_size && iscsi::Header{chunk.bytes}.is_convincing();
    return fc::begins_fcip_frame(chunk.bytes) || (fc::is_fcip_port(flow_) && !iscsi_ && !is_iscsi);
  }

  // Made on first use, as many connections never get past their handshake.
  iscsi::PduFramer& framer(net::Side side) {
    if (!iscsi_) iscsi_ = std::make_unique<iscsi::Connection>(sessions_, flow_);
    if (std::exchange(saw_syn_[side], false)) iscsi_->framer().on_syn(side);
    return iscsi_->framer();
  }

  void warn(WarningKind kind, Moment seen, std::string message) {
    sessions_.context.listener.on_warning({kind, seen, std::move(message)});
  }

  net::Flow flow_;
  iscsi::Sessions& sessions_;
  fc::Fcp& fcp_;
  std::unique_ptr<iscsi::Connection> iscsi_;
  std::vector<fc::FcipStream> fcip_;  // One for each side.
  std::array<bool, 2> saw_syn_{};
  bool warned_of_snapping_ = false;
};

}  // namespace

std::unique_ptr<net::StreamHandler> make_storage_stream(const net::Flow& first_side,
                                                        iscsi::Sessions& sessions, fc::Fcp& fcp) {
  return std::make_unique<StorageStream>(first_side, sessions, fcp);
}

}  // namespace t10pi::transport
