#pragma once

#include <array>
#include <cstdint>

#include "net/stream_handler.h"
#include "transport/nvmeof/pdu.h"

namespace t10pi::transport::nvmeof {

struct PduArrival {
  Pdu pdu;
  Moment seen;
  Place place;           // Of the header; of length 0 if it spans frames.
  bool damaged = false;  // Its digest is wrong.
};

// Each `pdu` is the side's latest, and lasts until its end.
class PduSink {
 public:
  virtual ~PduSink() = default;
  virtual void on_pdu(net::Side side, const PduArrival& arrival) = 0;
  // Offsets count from the start of the PDU's data.
  virtual void on_pdu_data(net::Side side, std::uint32_t offset, const Chunk& chunk) = 0;
  virtual void on_pdu_gap(net::Side side, Range range, bool snapped) = 0;
  virtual void on_pdu_end(net::Side side, Pdu pdu, Moment seen, bool data_damaged) = 0;
  // Every byte of the stream that belongs to the latest PDU, after on_pdu. Only when asked for.
  virtual void on_pdu_wire(net::Side side, const Chunk& chunk, std::uint64_t lost) = 0;
};

// Cuts one side's stream into PDUs, from a point where one begins, without buffering their data.
class PduParser {
 public:
  PduParser(net::Side side, PduSink& sink, bool wants_wire)
      : side_(side), sink_(sink), wants_wire_(wants_wire) {}

  void restart(bool from_host);
  // Consumes `chunk`. False if it stopped short, after bytes that were no header.
  bool feed(Chunk& chunk);
  // False if the gap hides where the next PDU begins.
  bool skip(const net::Gap& gap);

 private:
  [[nodiscard]] Pdu pdu() const { return {head_}; }
  bool read_header(Chunk& chunk);
  bool begin_pdu(Moment seen);
  void read_body(Chunk& chunk);
  void advance(std::uint64_t count, Moment seen);

  net::Side side_;
  PduSink& sink_;
  bool wants_wire_;
  bool from_host_ = false;

  std::array<std::uint8_t, Pdu::longest_header> head_{};
  Place head_place_;
  bool in_body_ = false;
  std::uint64_t at_ = 0;  // In the PDU, as are the next two.
  Range data_;
  std::uint64_t size_ = 0;
  bool can_check_digest_ = false;
  std::uint32_t crc_ = 0;
  std::array<std::uint8_t, Pdu::digest_size> digest_{};
};

}  // namespace t10pi::transport::nvmeof
