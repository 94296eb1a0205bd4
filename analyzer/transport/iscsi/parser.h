#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "net/stream_handler.h"
#include "transport/iscsi/header.h"

namespace t10pi::transport::iscsi {

// Whether a connection uses each digest; empty until the login or the traffic shows it.
struct Digests {
  std::optional<bool> header;
  std::optional<bool> data;
};

struct Digest {
  std::uint32_t carried = 0;
  std::uint32_t computed = 0;
};

// The views stay valid until the side's next PDU begins.
struct PduStart {
  Header header;
  Bytes ahs;
  Moment seen;
  Place place;           // Of the header; of length 0 if it spans frames.
  bool damaged = false;  // Its digest is wrong.
  Digest digest;
  bool may_have_data_digest = false;  // The connection uses them, or that is not known yet.
};

class PduListener {
 public:
  virtual ~PduListener() = default;
  virtual void on_pdu(net::Side side, const PduStart& pdu) = 0;
  // Offsets count from the start of the PDU's data segment.
  virtual void on_pdu_data(net::Side side, std::uint32_t offset, const Chunk& chunk) = 0;
  virtual void on_pdu_gap(net::Side side, std::uint32_t offset, std::uint32_t length, bool snapped) = 0;
  virtual void on_data_digest(net::Side side, Digest digest, Moment seen) = 0;
  virtual void on_pdu_end(net::Side side, Moment seen) = 0;
  // Every byte of the stream that belongs to the latest PDU, after on_pdu. Only when asked for.
  virtual void on_pdu_wire(net::Side side, const Chunk& chunk, std::uint64_t lost) = 0;
};

// Cuts one side's stream into PDUs, from a point where one begins, without buffering their data.
class PduParser {
 public:
  PduParser(net::Side side, Digests& digests, PduListener& listener, bool wants_wire)
      : side_(side), digests_(digests), listener_(listener), wants_wire_(wants_wire) {}

  void restart();
  // Consumes `chunk`, unless framing is lost in it: then it stops after the bytes that were no header.
  void feed(Chunk& chunk);
  // False if the gap hides where the next PDU begins.
  bool skip(const net::Gap& gap);

  [[nodiscard]] bool lost_framing() const { return state_ == State::lost; }
  // The last bytes that were consumed, from where a true header could still begin.
  [[nodiscard]] Bytes bytes_to_search() const {
    return Bytes(head_).first(head_filled_).last(std::min(head_filled_ - 1, header_size));
  }

 private:
  enum class State : std::uint8_t {
    header,               // With its AHS, and its digest if one is known to follow.
    maybe_header_digest,  // The next four bytes will tell.
    data,                 // With its padding.
    data_digest,
    maybe_data_digest,
    lost,
  };

  [[nodiscard]] Header header() const { return {head_}; }
  [[nodiscard]] std::optional<bool> digest_in_use(const std::optional<bool>& digest) const {
    return header().is_login() ? false : digest;
  }
  void step(Chunk& chunk);
  void read_header(Chunk& chunk);
  void begin_pdu(Moment seen);
  void begin_data(Moment seen);
  void read_data(Chunk& chunk);
  void end_data(Moment seen);
  void read_data_digest(Chunk& chunk);
  void probe_digest(Chunk& chunk);
  void end_pdu(Moment seen, State next);
  void pass_wire(const Chunk& chunk, std::uint64_t lost = 0);

  net::Side side_;
  Digests& digests_;
  PduListener& listener_;
  bool wants_wire_;

  State state_ = State::header;
  std::vector<std::uint8_t> head_ = std::vector<std::uint8_t>(header_size);
  std::size_t head_filled_ = 0;
  std::size_t head_size_ = header_size;
  Place head_place_;
  std::uint32_t data_at_ = 0;
  bool data_whole_ = true;
  bool may_follow_bad_digest_ = false;  // A damaged digest passes for none at all.
  std::uint32_t crc_ = 0;               // That the next digest should hold.
  std::array<std::uint8_t, digest_size> digest_{};
  std::size_t digest_filled_ = 0;
  Chunk digest_origin_;
  std::array<std::uint8_t, digest_size> reread_bytes_{};
  Chunk reread_;  // Bytes that began like a digest, but were not one.
};

}  // namespace t10pi::transport::iscsi
