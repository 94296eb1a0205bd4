#pragma once

#include <array>
#include <cstdint>
#include <list>
#include <optional>

#include "base/budget.h"
#include "base/stored_chunk.h"
#include "transport/iscsi/hunter.h"
#include "transport/iscsi/parser.h"

namespace t10pi::transport::iscsi {

class FramingListener : public PduListener {
 public:
  // PDUs of this side may have gone unseen: a gap hid a header, or what was due was no header.
  virtual void on_framing_lost(net::Side side, Moment seen, bool in_gap) = 0;
  virtual void on_bytes_skipped(std::uint64_t count, Moment seen) = 0;
  // Whether a data PDU with this header would be the next of an outstanding command.
  virtual bool continues_a_task(const Header& header) = 0;
};

// Finds the PDUs in both sides of a connection, from any starting point and across holes.
//
// While a side has candidate boundaries that are not yet proven, the segments of both sides wait, so that a
// command is still parsed before its answer.
class PduFramer {
 public:
  PduFramer(FramingListener& listener, Budget& budget, bool on_iscsi_port, bool wants_wire);

  void on_syn(net::Side side) { lanes_[side].starts_with_pdu = true; }
  void on_bytes(net::Side side, Chunk chunk);
  void on_gap(net::Side side, const net::Gap& gap);
  void on_end(Moment when);

  Digests& digests() { return digests_; }
  // Each parsed header must be passed here: its counters tell true boundaries from false ones later.
  void note_header(net::Side side, const Header& header);

  [[nodiscard]] bool found_iscsi() const { return lanes_[0].from_initiator || lanes_[1].from_initiator; }
  [[nodiscard]] bool holds_bytes() const { return memory_.size() != 0; }
  [[nodiscard]] bool ruled_out() const { return ruled_out_; }

 private:
  struct Waiting {
    StoredChunk stored;
    std::uint64_t order = 0;
    std::uint64_t end = 0;     // Stream offset.
    std::size_t consumed = 0;  // From its front.
  };

  struct Lane {
    Lane(net::Side side, Digests& digests, PduListener& listener, bool wants_wire)
        : parser(side, digests, listener, wants_wire) {}

    PduParser parser;
    Hunter hunter;
    bool hunting = true;
    bool starts_with_pdu = false;
    std::optional<Chain> chosen;
    std::list<Waiting> waiting;
    std::list<Waiting>::iterator unscanned = waiting.end();
    std::uint64_t received = 0;  // Stream offset after everything passed in, gaps included.
    std::uint64_t skipped = 0;   // Bytes passed over in this hunt.
    std::uint64_t unparsed = 0;  // The same, with gaps.
    std::optional<bool> from_initiator;
    Counters counters;
  };

  void drain(bool decide_now);
  bool settle_front(net::Side side, bool decide_now);
  void search(net::Side side, bool decide_now);
  void choose(net::Side side, bool decide_now);
  [[nodiscard]] bool is_proven(net::Side side, const Chain& chain) const;
  [[nodiscard]] bool is_best_guess(net::Side side, const Chain& chain) const;
  [[nodiscard]] bool fits_known_counters(net::Side side, const Chain& chain) const;
  [[nodiscard]] bool has_partner(net::Side side, const Chain& chain, bool aligned_only) const;
  void resume_parsing(net::Side side, Waiting& piece);
  void start_hunt(net::Side side, std::uint64_t offset, Bytes before);
  bool parse(net::Side side, Chunk& chunk, std::uint64_t chunk_end);
  void report_skipped(Lane& lane, Moment seen);

  FramingListener& listener_;
  Digests digests_;
  std::array<Lane, 2> lanes_;
  Budget::Share memory_;
  std::uint64_t arrivals_ = 0;
  bool on_iscsi_port_;
  bool ruled_out_ = false;
};

}  // namespace t10pi::transport::iscsi
