#include "transport/storage_stream.h"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "base/plural.h"

namespace t10pi::transport {
namespace {

using Claim = StreamReader::Claim;

// A protocol that was not there at a connection's start, nor in this many segments, is not looked for again.
constexpr std::uint32_t most_offers_after_start = 64;
constexpr std::size_t most_unclaimed_warnings = 4;

class StorageStream final : public net::StreamHandler {
 public:
  StorageStream(const net::Flow& first_side, std::span<Transport* const> transports, Context& context)
      : flow_(first_side), transports_(transports), context_(context) {}

  void on_syn(net::Side side) override {
    at_start_[side] = true;
    if (owner_) owner_->on_syn(side);
    for (const auto& reader : candidates_) {
      if (reader) reader->on_syn(side);
    }
  }

  void on_bytes(net::Side side, const Chunk& chunk) override {
    if (owner_) return owner_->on_bytes(side, chunk);
    offer(side, chunk.bytes, [&](StreamReader& reader) { reader.on_bytes(side, chunk); });
  }

  void on_gap(net::Side side, const net::Gap& gap) override {
    if (owner_) {
      owner_->on_gap(side, gap);
    } else {
      offer(side, {}, [&](StreamReader& reader) { reader.on_gap(side, gap); });
    }
    const net::Flow flow = flow_of(side);
    if (interest() != Interest::storage) return;
    if (!gap.snapped) {
      warn_if_claimed(WarningKind::capture_gap, gap.noticed,
                      fmt::format("The capture lacks {} from {} to {}.", counted(gap.length, "byte"),
                                  flow.source.text(), flow.destination.text()));
    } else if (!std::exchange(warned_of_snapping_, true)) {
      // This one cannot wait, as too little may be left for any reader to claim.
      warn(WarningKind::snap_length, gap.noticed,
           fmt::format("The snap length, or a mirror's slicing, cut frames from {} short; capture with -s 0.",
                       flow.source.text()));
    }
  }

  void on_bad_checksum(net::Side side, Moment seen, bool dropped) override {
    if (interest() != Interest::storage) return;
    warn_if_claimed(
        WarningKind::tcp_checksum, seen,
        fmt::format("A segment from {} has a wrong TCP checksum, among right ones. {}",
                    flow_of(side).source.text(),
                    dropped ? "It was sent again, and the second copy is checked; look at the link."
                            : "No second copy is in the capture, so it is checked as it is; it may have "
                              "changed on its way to the capture."));
  }

  void on_end(Moment when, bool saw_both_sides) override {
    if (owner_) owner_->on_end(when);
    for (std::size_t index = 0; index < candidates_.size(); ++index) {
      if (!candidates_[index]) continue;
      candidates_[index]->on_end(when);
      heed_claim(index);
    }
    if (saw_both_sides || !owner_ || !owner_->carries_storage()) return;
    warn(WarningKind::one_direction, when,
         fmt::format("The capture has what {} sent to {}, but nothing in return; mirror both directions.",
                     flow_.source.text(), flow_.destination.text()));
  }

  [[nodiscard]] Interest interest() const override {
    if (owner_) return owner_->carries_storage() ? Interest::storage : Interest::undecided;
    const auto is_own_port = [this](const Transport* each) { return each->is_own_port(flow_); };
    if (candidates_.empty() && std::ranges::any_of(transports_, is_own_port)) return Interest::storage;
    Claim best = Claim::no;
    for (const auto& reader : candidates_) best = std::max(best, reader ? reader->claim() : Claim::no);
    if (best == Claim::likely) return Interest::storage;
    return best == Claim::no && offers_after_start_ > most_offers_after_start ? Interest::none
                                                                              : Interest::undecided;
  }

  // Before it is claimed, a connection says nothing, not even of its gaps.
  [[nodiscard]] bool is_behind() const override {
    if (owner_) return owner_->is_behind();
    return !unclaimed_warnings_.empty() ||
           std::ranges::any_of(candidates_, [](const auto& reader) { return reader && reader->is_behind(); });
  }

 private:
  template <typename Pass>
  void offer(net::Side side, Bytes segment, Pass pass) {
    // Not before now, as many connections never get past their handshake.
    candidates_.resize(transports_.size());
    const StreamOffer offered{flow_, side, segment, at_start_[side], offers_after_start_ != 0};
    for (std::size_t index = 0; index < candidates_.size(); ++index) {
      auto& reader = candidates_[index];
      if (!reader) reader = open(*transports_[index], offered);
      if (!reader) continue;
      pass(*reader);
      heed_claim(index);
    }
    if (offers_after_start_ != 0 || (at_start_[side] && !segment.empty())) ++offers_after_start_;
    at_start_[side] = false;
  }

  std::unique_ptr<StreamReader> open(Transport& transport, const StreamOffer& offered) const {
    auto reader = transport.open_stream(offered);
    for (const net::Side side : {0U, 1U}) {
      if (reader && at_start_[side]) reader->on_syn(side);
    }
    return reader;
  }

  void heed_claim(std::size_t index) {
    const Claim claim = candidates_[index]->claim();
    if (claim == Claim::no) candidates_[index].reset();
    if (claim != Claim::yes) return;
    owner_ = std::move(candidates_[index]);
    candidates_ = std::vector<std::unique_ptr<StreamReader>>();
    for (const Warning& warning : std::exchange(unclaimed_warnings_, {})) {
      if (owner_->carries_storage()) context_.listener.on_warning(warning);
    }
  }

  [[nodiscard]] net::Flow flow_of(net::Side side) const { return side == 0 ? flow_ : flow_.reversed(); }

  // A port does not prove that a connection is storage traffic.
  void warn_if_claimed(WarningKind kind, Moment seen, std::string message) {
    if (owner_) return warn(kind, seen, std::move(message));
    if (unclaimed_warnings_.size() < most_unclaimed_warnings)
      unclaimed_warnings_.push_back({kind, seen, std::move(message)});
  }

  void warn(WarningKind kind, Moment seen, std::string message) {
    context_.listener.on_warning({kind, seen, std::move(message)});
  }

  net::Flow flow_;
  std::span<Transport* const> transports_;
  Context& context_;
  std::unique_ptr<StreamReader> owner_;
  std::vector<std::unique_ptr<StreamReader>> candidates_;  // One place for each transport.
  std::vector<Warning> unclaimed_warnings_;
  std::uint32_t offers_after_start_ = 0;
  std::array<bool, 2> at_start_{};
  bool warned_of_snapping_ = false;
};

}  // namespace

std::unique_ptr<net::StreamHandler> make_storage_stream(const net::Flow& first_side,
                                                        std::span<Transport* const> transports,
                                                        Context& context) {
  return std::make_unique<StorageStream>(first_side, transports, context);
}

}  // namespace t10pi::transport
