#include "transport/rdma/iwarp/reader.h"

#include <fmt/core.h>

#include "transport/rdma/iwarp/rdmap.h"

namespace t10pi::transport::rdma::iwarp {
namespace {

constexpr std::size_t flags_at = 16;
constexpr std::uint8_t markers_flag = 0x80;
constexpr std::uint8_t crc_flag = 0x40;
constexpr std::uint8_t limits_flag = 0x10;  // The private data begins with four bytes of them.

// Claims a stream by a start frame, or else by a SEND of a storage protocol.
class IwarpReader final : public StreamReader, MpaListener {
 public:
  IwarpReader(std::shared_ptr<Shared> shared, const net::Flow& first_side)
      : shared_(std::move(shared)),
        first_side_(first_side),
        streams_{MpaStream(0, *this, uses_crc_, *shared_), MpaStream(1, *this, uses_crc_, *shared_)},
        client_(first_side.source.port > first_side.destination.port ? 0 : 1) {}

  void on_bytes(net::Side side, const Chunk& chunk) override {
    if (!is_ruled_out()) streams_[side].on_bytes(chunk);
  }

  void on_gap(net::Side side, const net::Gap& gap) override {
    if (!is_ruled_out()) streams_[side].on_gap(gap);
  }

  void on_end(Moment when) override {
    if (!rdmap_) return;
    for (MpaStream& stream : streams_) stream.on_end();
    rdmap_->connection().end(when);
  }

  [[nodiscard]] Claim claim() const override { return rdmap_ ? Claim::yes : Claim::maybe; }
  [[nodiscard]] bool carries_storage() const override {
    return rdmap_ && rdmap_->connection().carries_storage();
  }

 private:
  [[nodiscard]] bool is_ruled_out() const { return rdmap_ && rdmap_->connection().is_ruled_out(); }

  // Made late, as most streams are something else.
  Rdmap& rdmap() {
    if (!rdmap_) rdmap_ = std::make_unique<Rdmap>(shared_, first_side_);
    return *rdmap_;
  }

  void on_start_frame(net::Side side, Bytes frame) override {
    const bool is_request = frame[9] == request_key[9];
    client_ = is_request ? side : 1 - side;
    start_frames_[side].assign(frame.begin(), frame.end());
    if ((frame[flags_at] & crc_flag) != 0) {
      uses_crc_ = true;
    } else if (!uses_crc_ && !start_frames_[1 - side].empty()) {
      uses_crc_ = false;
    }
    const std::size_t own_size = start_frame_size + ((frame[flags_at] & limits_flag) != 0 ? 4 : 0);
    const Bytes private_data = frame.subspan(std::min(own_size, frame.size()));
    Handshake& handshake = rdmap().connection().handshake;
    (is_request ? handshake.request : handshake.reply).assign(private_data.begin(), private_data.end());
  }

  bool is_boundary(net::Side side, DdpHeader header, std::size_t length) override {
    if (rdmap_ && rdmap_->expects(side, header, length)) return true;
    if (!header.is_send() || header.queue() != 0 || header.message_offset() != 0) return false;
    const Bytes start = header.bytes.subspan(untagged_header_size);
    const bool is_whole = header.is_last() && header.bytes.size() == length;
    if (is_whole && rdmap_ && rdmap_->connection().answered_by(side, start) != nullptr) return true;
    if ((!is_whole && start.size() < recognition_size) || !is_storage_message(*shared_, start, is_whole))
      return false;
    rdmap();
    return true;
  }

  void on_fpdu(net::Side side, const Fpdu& fpdu) override {
    if (!std::exchange(has_begun_[side], true) && start_frames_[side].empty())
      rdmap().connection().on_late_start(side);
    if (shared_->context.wants_wire && !std::exchange(passed_start_frames_, true))
      pass_start_frames(fpdu.seen);
    rdmap().on_fpdu(side, fpdu);
  }

  // An excerpt has no markers, and has start frames even where the capture lacks them.
  void pass_start_frames(Moment seen) {
    Connection& connection = rdmap().connection();
    for (const net::Side side : {client_, 1 - client_}) {
      std::vector<std::uint8_t> frame = start_frames_[side];
      if (frame.empty()) {
        const std::string_view key = side == client_ ? request_key : reply_key;
        frame.assign(key.begin(), key.end());
        frame.insert(frame.end(), {uses_crc_ == true ? crc_flag : std::uint8_t{0}, 1, 0, 0});
      }
      frame[flags_at] &= static_cast<std::uint8_t>(~markers_flag);
      connection.on_login_wire({{.flow = &connection.flow(side), .seen = seen, .bytes = frame}});
    }
  }

  void on_framing_lost(net::Side side, Moment seen, bool in_gap) override {
    if (!rdmap_) return;
    rdmap_->on_loss(side);
    if (in_gap) return;
    Connection& connection = rdmap_->connection();
    connection.warn(
        {WarningKind::lost_framing, seen,
         fmt::format("What {} sent is no iWARP header where one was due; reading resumes at the next "
                     "one found.",
                     connection.flow(side).source.text())});
  }

  void on_bytes_skipped(std::uint64_t count, Moment seen) override {
    rdmap().connection().on_stray_bytes(count, seen);
  }

  std::shared_ptr<Shared> shared_;
  net::Flow first_side_;
  std::optional<bool> uses_crc_;
  std::array<MpaStream, 2> streams_;
  net::Side client_;
  std::array<std::vector<std::uint8_t>, 2> start_frames_;
  std::array<bool, 2> has_begun_{};
  bool passed_start_frames_ = false;
  std::unique_ptr<Rdmap> rdmap_;
};

}  // namespace

std::unique_ptr<StreamReader> open_stream(const std::shared_ptr<Shared>& shared, const StreamOffer& offer) {
  const bool may_be_iwarp = offer.is_start ? begins_start_frame(offer.segment) : !offer.start_was_offered;
  return may_be_iwarp ? std::make_unique<IwarpReader>(shared, offer.first_side) : nullptr;
}

}  // namespace t10pi::transport::rdma::iwarp
