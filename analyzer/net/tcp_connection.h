#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "base/budget.h"
#include "base/stored_chunk.h"
#include "net/packet.h"
#include "net/stream_handler.h"
#include "net/tcp_suspects.h"

namespace t10pi::net {

// Reassembles both directions of one connection.
//
// A hole that the peer has acknowledged is capture loss, but a mirror port may also pass an ACK ahead of
// its data. So a hole becomes a gap only after a short wait, and what the peer sent meanwhile waits too.
class TcpConnection {
 public:
  TcpConnection(std::unique_ptr<StreamHandler> handler, Budget& budget)
      : handler_(std::move(handler)), streams_{Stream(budget), Stream(budget)}, memory_(budget) {}

  // False if the segment must belong to a later connection between the same ports.
  [[nodiscard]] bool accepts(Side side, const Packet& packet) const;
  void add(Side side, const Packet& packet);

  // Turns holes into gaps: those that are known to be capture loss, or all.
  void give_up_on_lost_holes() { resolve(false); }
  void give_up_on_all_holes() { resolve(true); }
  // Afterwards the connection only recognises its own stray duplicates.
  void close(Moment when);

  [[nodiscard]] bool is_open() const { return handler_ != nullptr; }
  [[nodiscard]] bool carries_storage() const {
    return handler_ && handler_->interest() == StreamHandler::Interest::storage;
  }
  // Whether something that was sent has not reached the handler yet.
  [[nodiscard]] bool is_stalled() const {
    return handler_ && (streams_[0].has_hole() || streams_[1].has_hole());
  }
  [[nodiscard]] bool is_behind() const { return is_stalled() || (handler_ && handler_->is_behind()); }
  [[nodiscard]] Moment last_seen() const { return now_; }
  [[nodiscard]] std::size_t waiting_bytes() const {
    return memory_.size() + streams_[0].suspects.bytes() + streams_[1].suspects.bytes();
  }

 private:
  using Offset = StreamOffset;

  struct Fingerprint {
    std::uint32_t sequence = 0;
    std::uint32_t size = 0;
    std::uint32_t crc = 0;
  };

  struct Stream {
    explicit Stream(Budget& budget) : suspects(budget) {}

    bool seen = false;
    bool started = false;  // `next` is known.
    std::optional<std::uint32_t> syn_sequence;
    Offset first = 0;
    Offset next = 0;
    Offset highest = 0;  // The end of all that was seen.
    Offset acknowledged = 0;
    std::optional<std::uint32_t> awaited;  // What the peer last acknowledged before the stream started.
    bool is_guessed = false;               // `next` comes from that, and nothing has been delivered.
    std::vector<Fingerprint> opening;      // Of its first segments.
    std::optional<Offset> fin;
    std::multimap<Offset, Segment> waiting;
    Suspects suspects;

    Offset stuck_at = -1;
    Moment stuck_since;
    std::uint32_t frames_waited = 0;

    [[nodiscard]] Offset unwrap(std::uint32_t sequence) const {
      return next + static_cast<std::int32_t>(sequence - static_cast<std::uint32_t>(next));
    }
    // A FIN, which may be lost, takes up one sequence number.
    [[nodiscard]] bool reached(Offset offset) const { return next + 1 >= offset; }
    [[nodiscard]] bool has_hole() const {
      return !waiting.empty() || !suspects.empty() || !reached(acknowledged);
    }
    [[nodiscard]] bool finished() const { return fin && next >= *fin; }
  };

  void start(Side side, const TcpHeader& header);
  std::optional<Offset> note_acknowledgement(Side side, const TcpHeader& header, bool has_data);
  [[nodiscard]] bool contradicts_opening(Side side, const Packet& packet) const;
  void take_data(Side side, Offset offset, const Packet& packet, std::optional<Offset> acknowledges,
                 bool is_suspect);
  void store(Side side, Offset offset, Segment segment);
  void fall_back_on_suspect(Side side);
  void deliver(Side side, Offset offset, const Chunk& chunk, std::uint32_t cut);
  void deliver_waiting(Side side);
  [[nodiscard]] bool can_deliver(Side side, Offset offset, std::optional<Offset> acknowledges) const;
  void pump();
  void advance(Side side, Offset limit);
  bool unblock(Side side, bool even_unproven);
  void resolve(bool even_unproven);
  [[nodiscard]] bool hole_is_lost(Side side) const;
  bool waited_long_enough(Side side);

  std::unique_ptr<StreamHandler> handler_;
  std::array<Stream, 2> streams_;
  Budget::Share memory_;
  Moment now_;
  bool syn_was_repeated_ = false;
};

}  // namespace t10pi::net
