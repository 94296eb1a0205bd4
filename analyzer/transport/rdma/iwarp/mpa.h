#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "net/stream_handler.h"
#include "transport/rdma/iwarp/ddp.h"
#include "transport/rdma/iwarp/markers.h"
#include "transport/rdma/iwarp/stream_window.h"

namespace t10pi::transport::rdma::iwarp {

inline constexpr std::string_view request_key = "MPA ID Req Frame";
inline constexpr std::string_view reply_key = "MPA ID Rep Frame";
inline constexpr std::size_t start_frame_size = 20;  // Without private data.
inline constexpr std::uint32_t length_field_size = 2;

// As far as the bytes go.
bool begins_start_frame(Bytes bytes);

struct Fpdu {
  DdpHeader header;             // Too short where the capture lacks some of it.
  std::uint32_t length = 0;     // Of the DDP segment.
  std::span<const Part> parts;  // Likewise.
  Moment seen;
  bool damaged = false;
  // Only when asked for: all of it up to any hole, as it would be without markers.
  Bytes whole;
  std::uint64_t lost = 0;
  bool has_crc = false;
};

class MpaListener {
 public:
  virtual ~MpaListener() = default;
  virtual void on_start_frame(net::Side side, Bytes frame) = 0;
  // Whether this is surely a DDP segment's start, and not user data. It has the header, and as much of a
  // message as it takes to recognise it.
  virtual bool is_boundary(net::Side side, DdpHeader header, std::size_t length) = 0;
  virtual void on_fpdu(net::Side side, const Fpdu& fpdu) = 0;
  virtual void on_framing_lost(net::Side side, Moment seen, bool in_gap) = 0;
  virtual void on_bytes_skipped(std::uint64_t count, Moment seen) = 0;
};

// Cuts one side's stream into FPDUs, from any starting point and across holes.
class MpaStream {
 public:
  // `uses_crc` is the connection's, and empty until the start frames or the traffic show it.
  MpaStream(net::Side side, MpaListener& listener, std::optional<bool>& uses_crc, Shared& shared)
      : side_(side),
        listener_(listener),
        uses_crc_(uses_crc),
        shared_(shared),
        window_(shared.waiting_bytes) {}

  void on_bytes(const Chunk& chunk);
  void on_gap(const net::Gap& gap);
  void on_end();

 private:
  enum class State : std::uint8_t { start_frame, first_fpdu, framed, hunting };

  // Each of these is false when it needs more bytes.
  bool step();
  bool read_start_frame();
  bool hunt();
  bool read_fpdu();
  bool guess_markers();

  void drain();
  void deliver(std::uint64_t end);
  void lose_framing(bool in_gap);
  void skip_to(std::uint64_t position);

  [[nodiscard]] bool has(std::uint64_t position, std::uint64_t count) const {
    return markers_.advance(position, count) <= window_.end();
  }
  Bytes copy(std::uint64_t position, std::uint64_t count);
  [[nodiscard]] std::uint32_t length_at(std::uint64_t position) const;
  [[nodiscard]] std::uint32_t crc_error(Range fpdu) const;
  [[nodiscard]] bool markers_point_back(std::uint64_t first, std::uint64_t end) const;

  net::Side side_;
  MpaListener& listener_;
  std::optional<bool>& uses_crc_;
  Shared& shared_;
  StreamWindow window_;
  State state_ = State::start_frame;
  std::uint64_t position_ = 0;
  Markers markers_;
  bool markers_are_certain_ = false;
  std::uint64_t unmarked_ = 0;  // Bytes in a row that were framed without a marker.
  std::uint64_t skipped_ = 0;
  Moment now_;
  std::vector<std::uint8_t> copied_;
  std::vector<Part> parts_;
};

}  // namespace t10pi::transport::rdma::iwarp
