#pragma once

#include <array>
#include <memory>
#include <vector>

#include "net/stream_handler.h"
#include "transport/rdma/inbox.h"

namespace t10pi::transport::rdma {

// One reliable connection, whatever frames it. It takes operations in causal order, finds out which protocol
// they serve, and gives the messages to that and the placed data to its commands.
class Connection {
 public:
  Connection(std::shared_ptr<Shared> shared, const net::Flow& first_side);

  // A SEND, a segment at a time.
  void on_send(net::Side side, const Segment& segment, bool is_first, bool is_last);
  // The capture lacks the side's next bytes. Returns how many of them are known to be the open SEND's.
  std::uint64_t on_send_gap(net::Side side, std::uint64_t length);

  // A READ request, or the start of a WRITE. `direction` is that of the data.
  Access on_access(net::Side side, Direction direction, const Buffer& target, const Segment& header);
  void on_read_request(const Access& access, const Segment& request);
  void on_data(const Access& access, std::uint64_t offset, const Segment& segment);
  static void on_gap(const Access& access, Range range);
  // Bytes whose header the capture lacks.
  void on_stray_bytes(std::uint64_t count, Moment seen);
  void on_stray_segment(const Segment& segment);

  // Whole operations of this side may have gone unseen.
  void on_loss(net::Side side);
  // The same, though nothing shows it yet, so a message in progress goes on.
  void on_possible_loss(net::Side side);
  // The capture has this side's operations only from here on.
  void on_late_start(net::Side side);
  void on_login_wire(const RawSegment& raw);
  // Shown once the connection is known to carry storage.
  void warn(Warning warning);
  void end(Moment when);

  [[nodiscard]] bool carries_storage() const { return protocol_ != nullptr; }
  [[nodiscard]] bool is_ruled_out() const;
  [[nodiscard]] bool is_initiator(net::Side side) const { return protocol_ && side == initiator_; }
  [[nodiscard]] bool advertised(const Buffer& target) const {
    return buffers_->holds(Direction::read, target);
  }
  // The open command, if any, that a message which begins so would end.
  [[nodiscard]] const Transfer* answered_by(net::Side side, Bytes start);
  [[nodiscard]] const net::Flow& flow(net::Side side) const { return flows_[side]; }
  [[nodiscard]] std::uint64_t id() const { return buffers_->connection(); }

  Handshake handshake;

 private:
  [[nodiscard]] Role role_of(net::Side side) const {
    return side == initiator_ ? Role::initiator : Role::target;
  }
  [[nodiscard]] Listener& listener() const { return buffers_->shared().context.listener; }
  [[nodiscard]] bool has_head(net::Side side);
  void recognise(net::Side side);
  void read_head(net::Side side);
  void close_message(net::Side side);
  void report_orphan(std::uint64_t bytes, Moment seen);

  std::array<net::Flow, 2> flows_;
  std::shared_ptr<Buffers> buffers_;
  std::array<Inbox, 2> inboxes_;
  std::unique_ptr<UpperProtocol> protocol_;
  net::Side initiator_ = 0;
  bool has_lost_messages_ = false;
  bool reported_orphan_ = false;  // Since the last access that had a command.

  // What came before the protocol was known.
  struct Prelude {
    std::vector<Warning> warnings;
    std::uint64_t data_bytes = 0;
    std::uint64_t data_segments = 0;
    std::uint64_t foreign_messages = 0;
    std::uint64_t snapped_messages = 0;
    Moment first_seen;
  } prelude_;
};

// Whether any of the services would know a message that begins so.
bool is_storage_message(const Shared& shared, Bytes start, bool is_whole);

}  // namespace t10pi::transport::rdma
