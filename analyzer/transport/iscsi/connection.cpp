#include "transport/iscsi/connection.h"

#include <fmt/core.h>

#include "transport/iscsi/conversation.h"
#include "transport/iscsi/framer.h"

namespace t10pi::transport::iscsi {
namespace {

bool is_iscsi_port(const net::Flow& flow) {
  const auto is_known = [](const net::Endpoint& end) { return end.port == 3260 || end.port == 860; };
  return is_known(flow.source) || is_known(flow.destination);
}

// Joins the framer of one TCP connection to its conversation.
class Connection final : public StreamReader, FramingListener {
 public:
  Connection(Sessions& sessions, const net::Flow& first_side)
      : listener_(sessions.context.listener),
        unread_(sessions.context.unread),
        conversation_(sessions, first_side, Protocol::iscsi),
        framer_(*this, sessions.resynchronising_bytes, is_iscsi_port(first_side),
                sessions.context.wants_wire) {}

  void on_syn(net::Side side) override { framer_.on_syn(side); }
  void on_bytes(net::Side side, const Chunk& chunk) override {
    if (!has_markers_) return framer_.on_bytes(side, chunk);
    listener_.on_unseen_commands(0);
    unread_.add("iscsi_markers", chunk.seen,
                "An iSCSI login turned markers on, and such connections cannot be read; set OFMarker and "
                "IFMarker to No.");
  }
  void on_gap(net::Side side, const net::Gap& gap) override {
    if (!has_markers_) framer_.on_gap(side, gap);
  }
  void on_end(Moment when) override {
    framer_.on_end(when);
    conversation_.end(when);
  }

  [[nodiscard]] Claim claim() const override {
    if (framer_.found_iscsi()) return Claim::yes;
    if (framer_.ruled_out()) return Claim::no;
    return is_iscsi_port(conversation_.flow(0)) ? Claim::likely : Claim::maybe;
  }

  [[nodiscard]] bool is_behind() const override { return framer_.holds_bytes(); }

 private:
  void on_pdu(net::Side side, const PduStart& pdu) override {
    framer_.note_header(side, pdu.header);
    in_login_[side] = pdu.header.is_login();
    conversation_.on_pdu(side, pdu);
  }
  void on_pdu_data(net::Side side, std::uint32_t offset, const Chunk& chunk) override {
    conversation_.on_pdu_data(side, offset, chunk);
  }
  void on_pdu_gap(net::Side side, std::uint32_t offset, std::uint32_t length, bool snapped) override {
    conversation_.on_pdu_gap(side, offset, length, snapped);
  }
  void on_data_digest(net::Side side, Digest digest, Moment seen) override {
    conversation_.on_data_digest(side, digest, seen);
  }
  void on_pdu_end(net::Side side, Moment seen) override {
    conversation_.on_pdu_end(side, seen);
    if (!in_login_[side]) return;
    framer_.digests() = conversation_.login().digests();
    has_markers_ = conversation_.login().turned_markers_on();
  }
  void on_pdu_wire(net::Side side, const Chunk& chunk, std::uint64_t lost) override {
    conversation_.on_pdu_wire(side, chunk, lost);
  }
  bool continues_a_task(const Header& header) override { return conversation_.continues_a_task(header); }

  void on_framing_lost(net::Side side, Moment seen, bool in_gap) override {
    if (!framer_.found_iscsi()) return;
    conversation_.on_loss(side);
    if (in_gap) return;
    listener_.on_warning(
        {WarningKind::lost_framing, seen,
         fmt::format(
             "What {} sent is no iSCSI header where one was due; reading resumes at the next one found.",
             conversation_.flow(side).source.text())});
  }

  void on_bytes_skipped(std::uint64_t count, Moment seen) override {
    listener_.on_unseen_commands(count);
    if (conversation_.heard_both_ends()) return;  // The hole before it was reported.
    listener_.on_warning(
        {WarningKind::data_without_command, seen,
         fmt::format(
             "The capture begins inside an iSCSI PDU; {} bytes before the first header cannot be checked.",
             count)});
  }

  Listener& listener_;
  UnreadFrames& unread_;
  Conversation conversation_;
  PduFramer framer_;
  std::array<bool, 2> in_login_{};
  bool has_markers_ = false;
};

}  // namespace

bool Iscsi::is_own_port(const net::Flow& flow) const { return is_iscsi_port(flow); }

std::unique_ptr<StreamReader> Iscsi::open_stream(const StreamOffer& offer) {
  if (offer.start_was_offered) return nullptr;
  return std::make_unique<Connection>(sessions_, offer.first_side);
}

}  // namespace t10pi::transport::iscsi
