#include "transport/rdma/ib/queue_pair.h"

#include <fmt/core.h>

namespace t10pi::transport::rdma::ib {
namespace {

// How far one direction of a mirror may lag behind the other.
constexpr std::uint64_t lag_packets = 64;
constexpr Nanoseconds lag_time = 100'000'000;
// By then a sender has used up its retries.
constexpr Nanoseconds longest_recovery = 60'000'000'000;
// A copy that follows its acknowledgement by more than this was sent again, not passed late.
constexpr Nanoseconds quickest_timeout = 1'000'000;

constexpr std::int32_t longest_loss = 1 << 20;  // In PSNs.
constexpr std::int32_t near_psns = 4096;

}  // namespace

QueuePair::QueuePair(const std::shared_ptr<Shared>& shared, const net::Flow& first_side)
    : shared_(shared),
      connection_(shared, first_side),
      lanes_{Lane(connection_, 0, mtu_, shared->waiting_bytes),
             Lane(connection_, 1, mtu_, shared->waiting_bytes)} {}

void QueuePair::set_up(std::array<std::uint32_t, 2> first_psns, std::uint32_t mtu, bool had_sound_icrcs) {
  for (const net::Side side : {0U, 1U}) {
    lanes_[side].first_psn = first_psns[side];
    lanes_[side].has_sound_icrcs = had_sound_icrcs;
  }
  mtu_.set(mtu);
  excerpt_can_pair_ = true;
}

bool QueuePair::accepts(net::Side side, const Packet& packet) const {
  if (packet.header.is_response() || packet.payload.damage) return true;
  const Lane& lane = lanes_[side];
  if (!lane.requester.has_started()) return is_open_;
  const Index index = lane.requester.index_of(packet.header.psn);
  const Index next = lane.requester.next();
  const auto most_ahead = static_cast<Index>(is_open_ ? longest_loss : near_psns);
  return index + retransmission_window >= next && index <= std::max(next, lane.backlog.end()) + most_ahead;
}

void QueuePair::add(net::Side side, const Packet& packet) {
  if (!is_open_ || connection_.is_ruled_out()) return;
  const Segment& payload = packet.payload;
  now_ = {now_.count + 1, payload.seen};
  lanes_[side].was_heard = true;
  if (!payload.parts.empty() && payload.parts.back().missing != 0 &&
      !std::exchange(warned_of_snapping_, true)) {
    connection_.warn({WarningKind::snap_length, payload.seen,
                      fmt::format("The snap length cut frames from {} short; capture with -s 0.",
                                  connection_.flow(side).source.text())});
  }
  Lane& lane = lanes_[side];
  lane.has_sound_icrcs |= !payload.damage;
  if (!payload.damage) {
    add_sound(side, packet);
  } else if (lane.has_sound_icrcs) {
    add_damaged(side, packet);
  } else {
    add_unprotected(side, packet);
  }
  if (is_stalled()) pump(false);
}

void QueuePair::add_sound(net::Side side, const Packet& packet) {
  mtu_.learn(packet);
  packet.header.is_response() ? add_response(1 - side, packet) : add_request(side, packet);
}

// Where no ICRC is right, something rewrote the headers, and no better copy will come.
void QueuePair::add_unprotected(net::Side side, Packet packet) {
  if (!std::exchange(lanes_[side].warned_of_icrcs, true)) {
    connection_.warn(
        {WarningKind::icrc, packet.payload.seen,
         fmt::format("The ICRC of the first RDMA packet from {} is wrong, so its packets are read as they "
                     "are until one is right. Were the capture's addresses rewritten?",
                     connection_.flow(side).source.text())});
  }
  packet.payload.damage.reset();
  add_sound(side, packet);
}

bool QueuePair::start_at_handshake(Lane& lane, std::uint32_t psn) {
  if (!lane.first_psn) return false;
  const std::int32_t distance = psn_distance(*lane.first_psn, psn);
  if (distance < 0 || distance > near_psns) return false;
  lane.requester.start(*lane.first_psn, true);
  return true;
}

// A stale copy of a status must not end the command that has its tag by now.
void QueuePair::start_late(Lane& lane, const Packet& packet) {
  std::uint32_t psn = packet.header.psn;
  if (lane.answered_before_start) {
    const auto [answered, seen] = *lane.answered_before_start;
    const std::int32_t ahead = psn_distance(psn, answered);
    if (ahead >= 0 && ahead < near_psns && elapsed(seen, packet.payload.seen) > quickest_timeout)
      psn = (answered + 1) & 0xFFFFFFU;
  }
  lane.requester.start(psn, false);
}

void QueuePair::add_request(net::Side side, const Packet& packet) {
  Lane& lane = lanes_[side];
  if (!lane.requester.has_started() && !start_at_handshake(lane, packet.header.psn)) start_late(lane, packet);
  const Index index = lane.requester.index_of(packet.header.psn);
  if (index < lane.requester.next()) return;
  if (index >= lane.backlog.end()) lane.last_shown = now_.count;
  if (index != lane.requester.next() || is_stalled() || must_wait(side, packet))
    return hold(lane, index, packet);
  lane.requester.take(packet);
  lane.is_in_gap = false;
}

void QueuePair::add_response(net::Side requester, const Packet& packet) {
  Lane& lane = lanes_[requester];
  const Header& header = packet.header;
  const bool has_data = header.operation == Operation::read_response;
  if (!lane.requester.has_started() && !start_at_handshake(lane, header.psn)) {
    if (!has_data) lane.answered_before_start = {header.answered_psn(), now_.seen};
    return connection_.on_stray_segment(packet.payload);
  }
  const Index index = lane.requester.index_of(header.answered_psn());
  const Index next = lane.requester.next();
  if (index > std::max(next, lane.backlog.end()) + longest_loss)
    return connection_.on_stray_segment(packet.payload);
  if (!has_data && index + 1 >= std::max(next, lane.backlog.end())) lane.last_shown = now_.count;
  lane.backlog.acknowledge(index + 1, next, now_);
  if (has_data)
    return index < next ? lane.requester.take_response(packet) : lane.backlog.add_response(index, packet);
  if (packet.payload.raw != nullptr && !std::exchange(excerpt_can_pair_, true))
    lane.requester.keep_acknowledgement(packet.payload);
}

// Its receiver drops it, unless it was the capture that damaged it. So it stands in for a better copy, and
// shows nothing about other packets.
void QueuePair::add_damaged(net::Side side, const Packet& packet) {
  const Operation operation = packet.header.operation;
  Lane& lane = lanes_[packet.header.is_response() ? 1 - side : side];
  const Index index = lane.requester.index_of(packet.header.psn);
  const Index next = lane.requester.next();
  const bool is_due = index >= next && index <= std::max(next, lane.backlog.end());
  if (!lane.requester.has_started()) return connection_.warn(packet.payload.fault());
  if (operation == Operation::read_response) {
    if (index < next) return lane.requester.take_response(packet);
    if (index < lane.backlog.end()) return lane.backlog.add_response(index, packet);
  }
  if (is_due && !packet.header.is_response()) return hold(lane, index, packet);
  connection_.warn(packet.payload.fault());
}

void QueuePair::hold(Lane& lane, Index index, const Packet& packet) {
  if (auto fault = lane.backlog.add_request(index, packet, now_)) connection_.warn(std::move(*fault));
}

bool QueuePair::must_wait(net::Side side, const Packet& packet) {
  const Header& header = packet.header;
  if (header.operation == Operation::read_request) return !mtu_.tells_packets_of(header.target.length);
  if (header.operation != Operation::send || !header.is_first || !lanes_[side].requester.awaits_responses())
    return false;
  const Transfer* ended = connection_.answered_by(side, packet.start());
  return ended != nullptr && ended->awaits_data();
}

void QueuePair::pump(bool give_up) {
  while (is_stalled()) {
    const Backlog& first = lanes_[0].backlog;
    const Backlog& second = lanes_[1].backlog;
    const bool second_is_earlier =
        first.empty() || (!second.empty() && second.front().sent_by < first.front().sent_by);
    if (!advance(second_is_earlier ? 1 : 0, give_up || is_overfull())) return;
  }
}

// False if the side's next packet is still worth waiting for.
bool QueuePair::advance(net::Side side, bool give_up) {
  Lane& lane = lanes_[side];
  const Index index = lane.backlog.front_index();
  const Backlog::Slot& front = lane.backlog.front();
  const bool follows_hole = index > lane.requester.next();
  if (follows_hole || !front.is_sound()) {
    const bool was_received = lane.backlog.acknowledged() >= (follows_hole ? index : index + 1);
    const bool is_lost =
        was_received ? has_waited(front) : elapsed(front.since.seen, now_.seen) > longest_recovery;
    if (!give_up && !is_lost) return false;
  } else if (!give_up && !has_waited(front) && must_wait(side, front.packet->view())) {
    return false;
  }

  if (!front.packet || (!follows_hole && !front.is_sound() && !lane.backlog.bears_out_front(mtu_))) {
    skip_to(side, index + 1, front.sent_by, front.since.seen);
  } else if (follows_hole) {
    skip_to(side, index, front.sent_by, front.packet->payload.view().seen);
  } else {
    const Backlog::Slot slot = lane.backlog.pop();
    lane.requester.take(slot.packet->view());
    lane.is_in_gap = false;
  }
  clear_passed(lane);
  return true;
}

void QueuePair::skip_to(net::Side side, Index index, std::uint64_t sent_by, Moment noticed) {
  Lane& lane = lanes_[side];
  if (!std::exchange(lane.is_in_gap, true)) {
    const net::Flow& flow = connection_.flow(side);
    connection_.warn({WarningKind::capture_gap, noticed,
                      fmt::format("The capture lacks RDMA packets from {} to {}.", flow.source.text(),
                                  flow.destination.text())});
  }
  if (!lane.requester.skip_to(index)) return;
  connection_.on_loss(side);
  // A burst takes packets of both sides, and the other's hole may show too late to tell its commands apart.
  const Lane& other = lanes_[1 - side];
  if (other.last_shown <= sent_by || !other.backlog.is_whole_until(sent_by, other.requester.next(), mtu_))
    connection_.on_possible_loss(1 - side);
}

void QueuePair::clear_passed(Lane& lane) {
  const Index next = lane.requester.next();
  while (!lane.backlog.empty() && lane.backlog.front_index() < next) {
    const Backlog::Slot slot = lane.backlog.pop();
    if (slot.packet && !slot.is_sound()) connection_.warn(slot.packet->payload.view().fault());
  }
  while (const auto response = lane.backlog.pop_response(next))
    lane.requester.take_response(response->view());
}

bool QueuePair::has_waited(const Backlog::Slot& slot) const {
  return now_.count - slot.since.count > lag_packets || elapsed(slot.since.seen, now_.seen) > lag_time;
}

bool QueuePair::is_overfull() {
  const std::size_t bytes = lanes_[0].backlog.bytes() + lanes_[1].backlog.bytes();
  if (bytes <= limits::out_of_order_bytes_per_stream && !shared_->waiting_bytes.exhausted()) return false;
  if (connection_.carries_storage()) {
    shared_->warn_of_limit(
        now_.seen, fmt::format("More than {} MiB of a queue pair, or {} MiB in all, wait behind missing RDMA "
                               "packets; those are taken as lost.",
                               limits::out_of_order_bytes_per_stream / limits::mebibyte,
                               limits::out_of_order_bytes / limits::mebibyte));
  }
  return true;
}

void QueuePair::pass_time(Moment now) {
  now_.seen = now;
  pump(false);
}

void QueuePair::close(Moment when) {
  if (!std::exchange(is_open_, false)) return;
  pump(true);
  for (Lane& lane : lanes_) {
    while (const auto response = lane.backlog.pop_response(~Index{0}))
      connection_.on_stray_segment(response->payload.view());
  }
  connection_.end(when);
  if (!connection_.carries_storage() || (lanes_[0].was_heard && lanes_[1].was_heard)) return;
  const net::Flow& flow = connection_.flow(lanes_[0].was_heard ? 0 : 1);
  connection_.warn(
      {WarningKind::one_direction, when,
       fmt::format("The capture has what {} sent to {}, but nothing in return; mirror both directions.",
                   flow.source.text(), flow.destination.text())});
}

}  // namespace t10pi::transport::rdma::ib
