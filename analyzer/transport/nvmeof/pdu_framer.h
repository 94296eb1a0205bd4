#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <optional>

#include "base/budget.h"
#include "base/stored_chunk.h"
#include "transport/nvmeof/pdu_parser.h"
#include "transport/nvmeof/pdu_search.h"

namespace t10pi::transport::nvmeof {

class FramerSink : public PduSink {
 public:
  // PDUs of this side may have gone unseen: a gap hid a header, or what was due was no header.
  virtual void on_framing_lost(net::Side side, Moment seen, bool in_gap) = 0;
  virtual void on_bytes_skipped(net::Side side, std::uint64_t count, Moment seen) = 0;
  // Whether a data PDU with this header would fit an outstanding command.
  virtual bool fits_a_command(Pdu pdu) = 0;
};

// Finds the PDUs in both sides of a connection, from any starting point and across holes.
//
// While a side has candidate boundaries that are not yet proven, the segments of both sides wait, so that a
// command is still parsed before its answer.
class PduFramer {
 public:
  PduFramer(FramerSink& sink, Budget& budget, bool on_nvme_port, bool wants_wire);

  void on_syn(net::Side side) { lanes_[side].starts_with_pdu = true; }
  void on_bytes(net::Side side, Chunk chunk);
  void on_gap(net::Side side, const net::Gap& gap);
  void on_end(Moment when);

  // Known from the first PDU on.
  [[nodiscard]] std::optional<net::Side> host() const { return host_; }
  [[nodiscard]] bool ruled_out() const { return ruled_out_; }
  [[nodiscard]] bool is_waiting() const { return memory_.size() != 0; }

 private:
  struct Segment {
    StoredChunk stored;
    std::uint64_t arrival = 0;
    std::uint64_t begin = 0;  // Stream offsets of what is still unread.
    std::uint64_t end = 0;

    [[nodiscard]] Chunk unread() const { return stored.view().after(stored.size() - (end - begin)); }
  };

  struct Lane {
    PduParser parser;
    PduSearch search;
    bool searching = true;
    bool starts_with_pdu = false;
    std::optional<std::uint64_t> resume_at;
    std::deque<Segment> waiting;
    std::size_t scanned = 0;     // Of those waiting.
    std::uint64_t received = 0;  // Stream offset after everything passed in, gaps included.
    std::uint64_t skipped = 0;   // Bytes passed over in this search.
  };

  [[nodiscard]] bool is_worth_searching(const Lane& lane, Bytes segment) const;
  void drain(bool decide_now);
  bool settle_front(net::Side side, bool decide_now);
  void search(net::Side side, bool decide_now);
  void choose(net::Side side, bool decide_now);
  [[nodiscard]] bool is_best_guess(const PduRun& run) const;
  bool parse(net::Side side, Chunk& chunk, std::uint64_t chunk_end);
  void start_search(net::Side side, std::uint64_t offset);
  void report_skipped(net::Side side, Moment seen);

  FramerSink& sink_;
  std::array<Lane, 2> lanes_;
  std::optional<net::Side> host_;
  Budget::Share memory_;
  std::uint64_t arrivals_ = 0;
  bool on_nvme_port_;
  bool ruled_out_ = false;
};

}  // namespace t10pi::transport::nvmeof
