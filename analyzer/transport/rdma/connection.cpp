#include "transport/rdma/connection.h"

#include <fmt/core.h>

#include <algorithm>

namespace t10pi::transport::rdma {
namespace {

// A capture may begin with a deep queue's worth of completions, which say little.
constexpr std::uint64_t most_foreign_messages = 1024;
constexpr std::size_t most_early_warnings = 8;

bool has_open_command(const Access& access) { return access.transfer && access.transfer->is_open(); }

}  // namespace

bool is_storage_message(const Shared& shared, Bytes start, bool is_whole) {
  return std::ranges::any_of(shared.services, [&](const Service* service) {
    return service->sender_of(start, is_whole).has_value();
  });
}

Connection::Connection(std::shared_ptr<Shared> shared, const net::Flow& first_side)
    : flows_{first_side, first_side.reversed()},
      buffers_(std::make_shared<Buffers>(std::move(shared))),
      inboxes_{Inbox(*buffers_), Inbox(*buffers_)} {}

bool Connection::is_ruled_out() const {
  return !protocol_ && prelude_.foreign_messages > most_foreign_messages;
}

void Connection::on_send(net::Side side, const Segment& segment, bool is_first, bool is_last) {
  Inbox& inbox = inboxes_[side];
  buffers_->now = segment.seen;
  if (is_first) {
    close_message(side);
    inbox.open(segment.parts.empty() ? segment.seen : segment.parts.front().chunk.seen);
  }
  if (!inbox.is_open()) return on_stray_segment(segment);
  if (inbox.is_gathering()) {
    inbox.gather(segment, is_last);
    if (!has_head(side)) return inbox.keep_gathered();
    read_head(side);
  } else if (!inbox.pass(segment) && segment.damage) {
    warn(segment.fault());
  }
  if (is_last) inbox.close();
}

bool Connection::has_head(net::Side side) {
  const Inbox& inbox = inboxes_[side];
  if (inbox.head_can_grow() && inbox.head.size() < recognition_size) return false;
  if (!protocol_) recognise(side);
  return !protocol_ || !inbox.head_can_grow() ||
         inbox.head.size() >= protocol_->head_size(role_of(side), inbox.head);
}

void Connection::recognise(net::Side side) {
  const Inbox& inbox = inboxes_[side];
  if (prelude_.first_seen.frame == 0) prelude_.first_seen = inbox.seen;
  if (!inbox.is_whole && inbox.head.size() < recognition_size) {
    if (inbox.was_snapped()) ++prelude_.snapped_messages;
    return;
  }
  for (Service* service : buffers_->shared().services) {
    const std::optional<Role> sender = service->sender_of(inbox.head, inbox.is_whole);
    if (!sender) continue;
    initiator_ = sender == Role::initiator ? side : 1 - side;
    protocol_ = service->open({id(), flows_[initiator_], handshake, buffers_});
    for (const Warning& warning : std::exchange(prelude_.warnings, {})) listener().on_warning(warning);
    if (has_lost_messages_ || prelude_.snapped_messages != 0) listener().on_unseen_commands(0);
    report_orphan(prelude_.data_bytes, prelude_.first_seen);
    return;
  }
  ++prelude_.foreign_messages;
}

void Connection::read_head(net::Side side) {
  Inbox& inbox = inboxes_[side];
  inbox.from = role_of(side);
  const bool is_lost = protocol_ && !inbox.head.empty() ? !protocol_->on_message(inbox) : !inbox.is_whole;
  for (Warning& fault : inbox.release_head()) warn(std::move(fault));
  if (!is_lost || !protocol_) return;
  if (inbox.is_whole) {
    warn({WarningKind::lost_framing, inbox.seen,
          fmt::format("An RDMA message from {} is not what its protocol calls for.",
                      flows_[side].source.text())});
  }
  on_possible_loss(side);
}

void Connection::close_message(net::Side side) {
  if (inboxes_[side].is_gathering()) read_head(side);
  inboxes_[side].close();
}

std::uint64_t Connection::on_send_gap(net::Side side, std::uint64_t length) {
  Inbox& inbox = inboxes_[side];
  if (inbox.is_gathering()) read_head(side);
  const std::uint64_t known = std::min(length, inbox.bytes_due());
  inbox.pass_gap(known);
  return known;
}

const Transfer* Connection::answered_by(net::Side side, Bytes start) {
  return protocol_ && side != initiator_ ? protocol_->answered_by(start) : nullptr;
}

Access Connection::on_access(net::Side side, Direction direction, const Buffer& target,
                             const Segment& header) {
  buffers_->now = header.seen;
  if (!protocol_ || side == initiator_ || target.length == 0) return {};
  Access access = buffers_->match(direction, target);
  if (access.kind == Access::Kind::unplaced && !std::exchange(reported_orphan_, true)) {
    warn({WarningKind::data_without_command, header.seen,
          "RDMA data fits more than one command, or more than one place in it, so it cannot be checked."});
  }
  if (access.kind != Access::Kind::data) return access;
  // A damaged header may put its data anywhere.
  if (header.damage && !access.transfer->moves_next(direction, access.offset))
    return {Access::Kind::unplaced};
  access.transfer->on_access(direction, {access.offset, access.offset + target.length});
  reported_orphan_ = false;
  return access;
}

void Connection::on_read_request(const Access& access, const Segment& request) {
  if (has_open_command(access)) access.transfer->on_wire(request);
  if (request.damage) warn(request.fault());
}

void Connection::on_data(const Access& access, std::uint64_t offset, const Segment& segment) {
  const bool is_open = has_open_command(access);
  if (is_open) access.transfer->on_wire(segment);
  if (is_open && access.kind == Access::Kind::data)
    return access.transfer->on_data(access.direction, access.offset + offset, segment, {0, segment.size});

  if (access.kind == Access::Kind::orphan) report_orphan(segment.size, segment.seen);
  if (segment.damage) return warn(segment.fault());
  if (!is_open || access.kind != Access::Kind::list) return;
  for (const Part& part : segment.parts) {
    access.transfer->on_list(access.direction, access.offset + offset, part.chunk.bytes);
    offset += part.size();
  }
}

void Connection::on_gap(const Access& access, Range range) {
  if (access.kind == Access::Kind::data && has_open_command(access))
    access.transfer->on_gap(access.direction, {access.offset + range.begin, access.offset + range.end});
}

// After a loss they are most likely an open command's, which will count them as missing.
void Connection::on_stray_bytes(std::uint64_t count, Moment seen) {
  if (!has_lost_messages_ || buffers_->empty()) report_orphan(count, seen);
}

// Damage may be what made it stray.
void Connection::on_stray_segment(const Segment& segment) {
  segment.damage ? warn(segment.fault()) : on_stray_bytes(segment.size, segment.seen);
}

void Connection::report_orphan(std::uint64_t bytes, Moment seen) {
  if (bytes == 0) return;
  if (!protocol_) {
    if (prelude_.first_seen.frame == 0) prelude_.first_seen = seen;
    prelude_.data_bytes += bytes;
    ++prelude_.data_segments;
    return;
  }
  listener().on_unseen_commands(bytes);
  if (std::exchange(reported_orphan_, true)) return;
  warn({WarningKind::data_without_command, seen,
        "The capture has RDMA data without its command, so it cannot be checked."});
}

void Connection::on_loss(net::Side side) {
  close_message(side);
  on_possible_loss(side);
}

void Connection::on_possible_loss(net::Side side) {
  has_lost_messages_ = true;
  if (!protocol_) return;
  buffers_->note_loss(role_of(side));
  if (side == initiator_) listener().on_unseen_commands(0);
  protocol_->on_loss(role_of(side));
}

void Connection::on_late_start(net::Side side) {
  if (protocol_) buffers_->note_loss(role_of(side));
}

void Connection::on_login_wire(const RawSegment& raw) { listener().on_login_wire(raw.piece_of(id())); }

void Connection::warn(Warning warning) {
  if (protocol_) {
    listener().on_warning(warning);
  } else if (prelude_.warnings.size() < most_early_warnings) {
    prelude_.warnings.push_back(std::move(warning));
  }
}

void Connection::end(Moment when) {
  for (const net::Side side : {0U, 1U}) close_message(side);
  if (protocol_) return protocol_->on_end(when);
  if (prelude_.foreign_messages != 0) return;
  UnreadFrames& unread = buffers_->shared().context.unread;
  if (prelude_.snapped_messages != 0) {
    unread.add("rdma_snapped", prelude_.first_seen,
               "The snap length cut RDMA messages inside their headers; capture with -s 0.",
               prelude_.snapped_messages + prelude_.data_segments);
  } else if (prelude_.data_segments != 0) {
    unread.add("rdma_data", prelude_.first_seen,
               "An RDMA connection moves data, but the capture has none of its messages to say what for; "
               "capture both directions, and for longer.",
               prelude_.data_segments);
  }
}

}  // namespace t10pi::transport::rdma
