#include "transport/nvmeof/tcp_queue.h"

#include <fmt/core.h>

namespace t10pi::transport::nvmeof {
namespace {

Direction direction_of_data(Pdu pdu) { return pdu.from_host() ? Direction::write : Direction::read; }

}  // namespace

void TcpQueue::open(net::Side host) {
  host_ = host;
  id_ = fabric_.context.new_id();
  queue_.emplace(fabric_, id_,
                 Addresses{flows_[host].source.address_text(), flows_[host].destination.text()});
}

void TcpQueue::end(Moment when, bool aborted) {
  if (queue_) queue_->end(when, aborted);
  queue_.reset();
  current_ = {};
}

void TcpQueue::on_pdu(net::Side side, const PduArrival& arrival) {
  const Pdu pdu = arrival.pdu;
  // The ports were reused, and the capture lacks the handshake.
  if (pdu.type() == PduType::ic_request) end(arrival.seen, false);
  if (!queue_) open(pdu.from_host() ? side : 1 - side);
  if (!pdu.from_host()) queue_->note_target();
  heard_from_[side] = true;
  (pdu.is_initialization() ? saw_initialization_ : saw_more_) = true;
  if (arrival.damaged) {
    warn(WarningKind::header_digest, arrival.seen,
         "An NVMe/TCP header digest is wrong; check the link and the capture.");
  }

  Current& current = current_[side];
  current = {.is_initialization = pdu.is_initialization(), .direction = direction_of_data(pdu)};
  if (pdu.type() == PduType::command) {
    start_command(current, arrival);
  } else if (pdu.type() > PduType::command) {
    attach(current, arrival);
  }
}

void TcpQueue::start_command(Current& current, const PduArrival& arrival) {
  const Submission command = arrival.pdu.command();
  const Descriptor buffer{command.descriptor()};
  Place place = arrival.place;
  if (place.length != 0) place = {place.frame, place.offset + Pdu::common_size, Submission::size};
  queue_->start(command, buffer.length(), place, arrival.seen);
  current.command = command.id();

  Outstanding& started = *owner(current);
  if (arrival.damaged) {
    started.doubt(Identity::doubtful);
    fabric_.context.listener.on_unseen_commands(0);  // It may have been any command.
  }
  if (arrival.pdu.data_length() == 0 || started.direction != Direction::write) return;
  const std::uint64_t offset = buffer.is_in_capsule() ? std::min<std::uint64_t>(buffer.address(), ~0U) : 0;
  current.wanted = Range{offset, offset + buffer.length()}.overlap({0, arrival.pdu.data_length()});
}

void TcpQueue::attach(Current& current, const PduArrival& arrival) {
  const Pdu pdu = arrival.pdu;
  if (!queue_->attach(pdu.command_id(), pdu.data_length(), arrival.seen)) return;
  current.command = pdu.command_id();
  Outstanding& attached = *owner(current);
  if (arrival.damaged) attached.doubt(Identity::doubtful);
  if (pdu.type() == PduType::response) return;

  const Direction direction = pdu.type() == PduType::r2t ? Direction::write : current.direction;
  if (!attached.has_room_for(direction, pdu.buffer_range())) {
    attached.doubt(Identity::contradicted);
    fabric_.context.listener.on_unseen_commands(pdu.data_length());
  } else if (!arrival.damaged) {  // A damaged header may put its data anywhere.
    current.wanted = {0, pdu.data_length()};
    current.buffer_offset = pdu.buffer_range().begin;
  }
}

Outstanding* TcpQueue::owner(const Current& current) {
  return current.command && queue_ ? queue_->find(*current.command) : nullptr;
}

bool TcpQueue::fits_a_command(Pdu pdu) {
  const Outstanding* open = queue_ && pdu.is_data() ? queue_->find(pdu.command_id()) : nullptr;
  return open != nullptr && open->has_room_for(direction_of_data(pdu), pdu.buffer_range());
}

void TcpQueue::on_pdu_data(net::Side side, std::uint32_t offset, const Chunk& chunk) {
  const Current& current = current_[side];
  const Range part = current.wanted.overlap({offset, offset + chunk.size()});
  if (Outstanding* open = part.empty() ? nullptr : owner(current)) {
    open->receiver().on_data(current.direction, current.buffer_offset + part.begin - current.wanted.begin,
                             chunk.after(part.begin - offset).first(part.size()));
  }
}

void TcpQueue::on_pdu_gap(net::Side side, Range range, bool snapped) {
  const Current& current = current_[side];
  const Range part = current.wanted.overlap(range);
  if (Outstanding* open = part.empty() ? nullptr : owner(current)) {
    const std::uint64_t begin = current.buffer_offset + part.begin - current.wanted.begin;
    open->receiver().on_gap(current.direction, {begin, begin + part.size()}, snapped);
  }
}

void TcpQueue::on_pdu_end(net::Side side, Pdu pdu, Moment seen, bool data_damaged) {
  const Current& current = current_[side];
  if (data_damaged) {
    Warning fault{WarningKind::data_digest, seen, "An NVMe/TCP data digest is wrong."};
    if (Outstanding* open = current.wanted.empty() ? nullptr : owner(current)) {
      const Range range{current.buffer_offset, current.buffer_offset + current.wanted.size()};
      open->receiver().on_damage(current.direction, range, std::move(fault));
    } else {
      fabric_.context.listener.on_warning(fault);
    }
  }
  if (pdu.type() == PduType::host_terminate || pdu.type() == PduType::target_terminate)
    return end(seen, true);
  if (!current.command || !queue_) return;
  if (pdu.type() == PduType::response || pdu.is_success()) {
    queue_->complete(*current.command, pdu.is_success() ? Completion{} : pdu.completion(), seen);
  } else if (pdu.data_length() != 0 && (pdu.type() == PduType::command || pdu.is_last())) {
    queue_->on_data_end(*current.command);
  }
}

void TcpQueue::on_pdu_wire(net::Side side, const Chunk& chunk, std::uint64_t lost) {
  const Current& current = current_[side];
  WirePiece piece{id_, &flows_[side], chunk.seen, chunk.bytes, lost};
  if (current.is_initialization) {
    fabric_.context.listener.on_login_wire(piece);
  } else if (Outstanding* open = owner(current)) {
    piece.nexus = queue_->nexus();
    open->receiver().on_wire(piece);
  }
}

void TcpQueue::on_framing_lost(net::Side side, Moment seen, bool in_gap) {
  note_loss(side);
  if (in_gap) return;
  warn(WarningKind::lost_framing, seen,
       fmt::format(
           "What {} sent is no NVMe/TCP header where one was due; reading resumes at the next one found.",
           flows_[side].source.text()));
}

void TcpQueue::on_bytes_skipped(net::Side side, std::uint64_t count, Moment seen) {
  note_loss(side);
  fabric_.context.listener.on_unseen_commands(count);
  if (heard_from_[side]) return;  // The hole before it was reported.
  warn(WarningKind::data_without_command, seen,
       fmt::format(
           "The capture begins inside an NVMe/TCP PDU; {} bytes before the first header cannot be checked.",
           count));
}

void TcpQueue::note_loss(net::Side side) {
  if (queue_) queue_->note_loss(side == host_);
  fabric_.context.listener.on_unseen_commands(0);
}

void TcpQueue::warn(WarningKind kind, Moment seen, std::string message) {
  fabric_.context.listener.on_warning({kind, seen, std::move(message)});
}

}  // namespace t10pi::transport::nvmeof
