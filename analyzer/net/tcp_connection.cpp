#include "net/tcp_connection.h"

#include <algorithm>

#include "base/crc32.h"

namespace t10pi::net {
namespace {

// Further ahead than any TCP window, or further back than any retransmission, lies another connection.
constexpr std::int64_t farthest_ahead = 1 << 30;
constexpr std::int64_t farthest_back = 64 << 20;

constexpr std::uint32_t farthest_overtaken = 65536;
constexpr std::size_t opening_segments = 64;

constexpr Nanoseconds millisecond = 1'000'000;

struct Patience {
  std::uint32_t least_frames;
  Nanoseconds time;
  std::uint32_t most_frames;
};
constexpr Patience for_reordering{8, 20 * millisecond, 256};
constexpr Patience for_retransmission{8, 3000 * millisecond, 4096};

}  // namespace

// A later connection may even have the same initial sequence number. Then only its bytes tell it from a copy.
bool TcpConnection::contradicts_opening(Side side, const Packet& packet) const {
  return syn_was_repeated_ && std::ranges::any_of(streams_[side].opening, [&](const Fingerprint& earlier) {
           return earlier.sequence == packet.tcp.sequence && earlier.size <= packet.payload.size() &&
                  earlier.crc != crc32c(0, packet.payload.bytes.first(earlier.size));
         });
}

bool TcpConnection::accepts(Side side, const Packet& packet) const {
  const TcpHeader& header = packet.tcp;
  const Stream& stream = streams_[side];
  if (!stream.started) return is_open() || !header.syn;
  const Offset offset = stream.unwrap(header.sequence);
  if (header.syn) {
    if (stream.syn_sequence) return stream.syn_sequence == header.sequence && (is_open() || header.ack);
    // It may have been overtaken by the data that it precedes.
    return is_open() && offset < stream.first && offset >= stream.first - farthest_overtaken;
  }
  if (!is_open()) return offset >= stream.first - 1 && offset < stream.next;
  return offset - stream.next < farthest_ahead && stream.next - offset < farthest_back &&
         !contradicts_opening(side, packet);
}

void TcpConnection::add(Side side, const Packet& packet) {
  const TcpHeader& header = packet.tcp;
  Stream& stream = streams_[side];
  now_ = packet.payload.seen;
  if (!is_open()) return;
  stream.seen = true;
  const bool has_data = !packet.payload.empty() || packet.cut != 0;
  if (header.rst) {
    if (!stream.started || std::abs(stream.unwrap(header.sequence) - stream.next) < farthest_back)
      close(now_);
    return;
  }
  syn_was_repeated_ |= header.syn && stream.highest != stream.first;
  if (!stream.started && (header.syn || header.fin || has_data)) start(side, header);

  const std::optional<Offset> acknowledges = note_acknowledgement(side, header, has_data);
  const Offset offset = stream.unwrap(header.sequence) + (header.syn ? 1 : 0);
  if (header.fin) stream.fin = offset + static_cast<Offset>(packet.payload.size()) + packet.cut;
  const bool is_suspect =
      handler_->interest() != StreamHandler::Interest::none && stream.suspects.is_suspect(packet);
  if (has_data) {
    take_data(side, offset, packet, acknowledges, is_suspect);
  } else if (acknowledges) {
    streams_[1 - side].suspects.on_bare_acknowledgement(*acknowledges);
  }

  if (is_stalled()) {
    pump();
    const bool both_closing = streams_[0].fin && streams_[1].fin;
    const bool waited_0 = waited_long_enough(0);
    if (waited_long_enough(1) || waited_0 || both_closing) resolve(false);
  }
  if (streams_[0].finished() && streams_[1].finished()) close(now_);
}

void TcpConnection::close(Moment when) {
  if (!is_open()) return;
  resolve(true);
  for (const Side side : {0U, 1U}) {
    for (const Moment seen : streams_[side].suspects.oddities()) handler_->on_bad_checksum(side, seen, false);
  }
  handler_->on_end(when, streams_[0].seen && streams_[1].seen);
  handler_.reset();
}

void TcpConnection::start(Side side, const TcpHeader& header) {
  Stream& stream = streams_[side];
  stream.started = true;
  stream.first = Offset{header.sequence} + (header.syn ? 1 : 0);
  // The first segment to be captured may have overtaken those that the peer awaits.
  const std::uint32_t overtaken = header.sequence - stream.awaited.value_or(header.sequence);
  stream.is_guessed = !header.syn && overtaken != 0 && overtaken <= farthest_overtaken;
  if (stream.is_guessed) stream.first -= overtaken;
  stream.next = stream.highest = stream.acknowledged = stream.first;
  if (!header.syn) return;
  stream.syn_sequence = header.sequence;
  handler_->on_syn(side);
}

std::optional<TcpConnection::Offset> TcpConnection::note_acknowledgement(Side side, const TcpHeader& header,
                                                                         bool has_data) {
  Stream& peer = streams_[1 - side];
  // Tools that forge captures leave the field at 0 or 1, or at its first value.
  const bool is_filled_in = header.ack && header.acknowledged > 1;
  if (!peer.started) {
    if (is_filled_in) peer.awaited = header.acknowledged;
    return std::nullopt;
  }
  Offset offset = peer.unwrap(header.acknowledged);
  if (!is_filled_in || (offset <= peer.first && peer.next > peer.first)) {
    if (!has_data) return std::nullopt;
    offset = peer.highest;  // The order of the capture has to stand in.
  }
  if (offset - peer.next >= farthest_ahead) return std::nullopt;
  peer.acknowledged = std::max(peer.acknowledged, offset);
  return offset;
}

void TcpConnection::take_data(Side side, Offset offset, const Packet& packet,
                              std::optional<Offset> acknowledges, bool is_suspect) {
  Stream& stream = streams_[side];
  const Offset end = offset + static_cast<Offset>(packet.payload.size()) + packet.cut;
  if (end <= stream.next) return;
  stream.highest = std::max(stream.highest, end);
  if (stream.syn_sequence && !is_suspect && stream.opening.size() < opening_segments) {
    stream.opening.push_back({packet.tcp.sequence, static_cast<std::uint32_t>(packet.payload.size()),
                              crc32c(0, packet.payload.bytes)});
  }
  if (handler_->interest() == StreamHandler::Interest::none) {
    stream.next = end;
    return;
  }
  const std::span<const Chunk> parts = packet.parts.empty() ? std::span(&packet.payload, 1) : packet.parts;
  for (const Chunk& part : parts) {
    const std::uint32_t cut = &part == &parts.back() ? packet.cut : 0;
    if (is_suspect) {
      stream.suspects.add(offset, {StoredChunk(part), cut, acknowledges});
    } else if (can_deliver(side, offset, acknowledges)) {
      deliver(side, offset, part, cut);
    } else {
      store(side, offset, {StoredChunk(part), cut, acknowledges});
    }
    offset += static_cast<Offset>(part.size());
  }
}

void TcpConnection::store(Side side, Offset offset, Segment segment) {
  memory_.grow(segment.data.footprint());
  streams_[side].waiting.emplace(offset, std::move(segment));
}

// No good copy of the side's first suspect has come.
void TcpConnection::fall_back_on_suspect(Side side) {
  Stream& stream = streams_[side];
  const Offset offset = stream.suspects.first_offset();
  const std::optional<Segment> suspect = stream.suspects.take_first();
  if (!suspect) return;
  Chunk chunk = suspect->data.view();
  if (offset + static_cast<Offset>(chunk.size()) <= stream.next) return;
  if (const auto good = stream.waiting.upper_bound(offset); good != stream.waiting.end()) {
    chunk = chunk.first(std::min(chunk.size(), static_cast<std::size_t>(good->first - offset)));
  }
  store(side, offset, {StoredChunk(chunk), 0, suspect->acknowledges});
}

bool TcpConnection::can_deliver(Side side, Offset offset, std::optional<Offset> acknowledges) const {
  return offset <= streams_[side].next && (!acknowledges || streams_[1 - side].reached(*acknowledges));
}

void TcpConnection::deliver(Side side, Offset offset, const Chunk& chunk, std::uint32_t cut) {
  Stream& stream = streams_[side];
  stream.is_guessed = false;
  const Offset captured_end = offset + static_cast<Offset>(chunk.size());
  if (captured_end > stream.next) {
    const auto repeated = static_cast<std::size_t>(stream.next - offset);
    stream.next = captured_end;
    handler_->on_bytes(side, chunk.after(repeated));
  }
  if (captured_end + cut > stream.next) {
    const auto length = static_cast<std::uint64_t>(captured_end + cut - stream.next);
    stream.next = captured_end + cut;
    handler_->on_gap(side, {length, true, chunk.seen});
  }
  if (stream.suspects.empty()) return;
  while (const auto seen = stream.suspects.take_replaced(stream.next))
    handler_->on_bad_checksum(side, *seen, true);
}

void TcpConnection::deliver_waiting(Side side) {
  const auto node = streams_[side].waiting.extract(streams_[side].waiting.begin());
  memory_.shrink(node.mapped().data.footprint());
  deliver(side, node.key(), node.mapped().data.view(), node.mapped().cut);
}

void TcpConnection::pump() {
  const auto ready_frame = [this](Side side) -> std::optional<FrameNumber> {
    if (streams_[side].waiting.empty()) return std::nullopt;
    const auto& [offset, segment] = *streams_[side].waiting.begin();
    if (!can_deliver(side, offset, segment.acknowledges)) return std::nullopt;
    return segment.data.view().seen.order();
  };
  for (;;) {
    const auto first = ready_frame(0);
    const auto second = ready_frame(1);
    if (!first && !second) return;
    deliver_waiting(first && (!second || *first < *second) ? 0 : 1);
  }
}

// One step towards `limit`, whatever the other side is waiting for.
void TcpConnection::advance(Side side, Offset limit) {
  Stream& stream = streams_[side];
  Moment noticed = now_;
  if (!stream.waiting.empty()) {
    const auto& [offset, segment] = *stream.waiting.begin();
    if (offset <= stream.next) {
      deliver_waiting(side);
      return;
    }
    limit = std::min(limit, offset);
    noticed = segment.data.view().seen;
  }
  if (!stream.suspects.empty()) {
    if (stream.suspects.first_offset() <= stream.next) return fall_back_on_suspect(side);
    limit = std::min(limit, stream.suspects.first_offset());
  }
  if (stream.fin && *stream.fin > stream.next) limit = std::min(limit, *stream.fin);
  const auto length = static_cast<std::uint64_t>(limit - stream.next);
  stream.next = limit;
  // What was sent before the capture began is no loss.
  if (!stream.is_guessed) handler_->on_gap(side, {length, false, noticed});
}

bool TcpConnection::hole_is_lost(Side side) const {
  const Stream& stream = streams_[side];
  // A segment that waits only for the other side has no hole before it.
  if (!stream.waiting.empty() && stream.waiting.begin()->first <= stream.next) return false;
  if (stream.waiting.empty() && stream.suspects.empty()) return !stream.reached(stream.acknowledged);
  return stream.acknowledged > stream.next || !streams_[1 - side].seen;
}

// Removes one obstacle from the way of the side's first waiting segment, or of its acknowledged end.
bool TcpConnection::unblock(Side side, bool even_unproven) {
  Stream& stream = streams_[side];
  if (stream.waiting.empty()) {
    const bool gives_up_suspect = !stream.suspects.empty() && (even_unproven || !streams_[1 - side].seen);
    if (!gives_up_suspect && !hole_is_lost(side)) return false;
    advance(side, gives_up_suspect ? stream.highest : stream.acknowledged);
    return true;
  }
  const auto& [offset, segment] = *stream.waiting.begin();
  if (segment.acknowledges && !streams_[1 - side].reached(*segment.acknowledges)) {
    advance(1 - side, *segment.acknowledges);
    return true;
  }
  if (!even_unproven && !hole_is_lost(side)) return false;
  // What the peer has not acknowledged may yet be sent again.
  advance(side, even_unproven || !streams_[1 - side].seen ? offset : stream.acknowledged);
  return true;
}

void TcpConnection::resolve(bool even_unproven) {
  const auto oldest_frame = [this](Side side) {
    const auto& waiting = streams_[side].waiting;
    return waiting.empty() ? ~FrameNumber{0} : waiting.begin()->second.data.view().seen.order();
  };
  while (is_stalled()) {
    pump();
    const Side side = oldest_frame(0) <= oldest_frame(1) ? 0 : 1;
    if (!unblock(side, even_unproven) && !unblock(1 - side, even_unproven)) return;
  }
}

bool TcpConnection::waited_long_enough(Side side) {
  Stream& stream = streams_[side];
  // Two sides that each wait for the other can come only from a damaged capture; they time out alike.
  const bool deadlocked = !stream.waiting.empty() && !streams_[1 - side].waiting.empty() &&
                          stream.waiting.begin()->first <= stream.next &&
                          streams_[1 - side].waiting.begin()->first <= streams_[1 - side].next;
  if (!hole_is_lost(side) && !deadlocked) return false;
  if (stream.stuck_at != stream.next) {
    stream.stuck_at = stream.next;
    stream.stuck_since = now_;
    stream.frames_waited = 0;
  }
  const Patience& patience = streams_[1 - side].seen ? for_reordering : for_retransmission;
  ++stream.frames_waited;
  return stream.frames_waited >= patience.most_frames || (stream.frames_waited >= patience.least_frames &&
                                                          elapsed(stream.stuck_since, now_) >= patience.time);
}

}  // namespace t10pi::net
