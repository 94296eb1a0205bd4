#pragma once

#include <cstdint>
#include <memory>

#include "net/packet.h"
#include "net/stream_handler.h"

namespace t10pi::transport {

// Reads one TCP connection as one protocol. Several may read the same connection until one claims it; the
// others are then destroyed, so a reader reports nothing before it is sure.
class StreamReader {
 public:
  enum class Claim : std::uint8_t {
    no,      // It is destroyed, and its transport may open another.
    maybe,   // It has yet to find its protocol.
    likely,  // The same, but on the protocol's own port.
    yes,     // From here on it alone gets the stream.
  };

  virtual ~StreamReader() = default;
  // These are as in net::StreamHandler. Warnings of gaps and of a missing direction are given for it.
  virtual void on_syn(net::Side /*side*/) {}
  virtual void on_bytes(net::Side side, const Chunk& chunk) = 0;
  virtual void on_gap(net::Side side, const net::Gap& gap) = 0;
  virtual void on_end(Moment /*when*/) {}

  // Asked after each of those.
  [[nodiscard]] virtual Claim claim() const = 0;
  // Whether it holds bytes back, as while it seeks a boundary. Other connections' events then overtake its
  // own.
  [[nodiscard]] virtual bool is_behind() const { return false; }
  // For a protocol that also carries other things, in which gaps are of no concern.
  [[nodiscard]] virtual bool carries_storage() const { return true; }
};

// A segment of a connection that nobody has claimed.
struct StreamOffer {
  const net::Flow& first_side;
  net::Side side = 0;
  Bytes segment;                   // Empty before a gap.
  bool is_start = false;           // These are the first bytes that the side ever sent.
  bool start_was_offered = false;  // The connection's first bytes came in an earlier offer.
};

// One family of protocols, with the state that its connections share.
class Transport {
 public:
  virtual ~Transport() = default;
  // Gets every readable packet that is not TCP, and ignores the contents that are not its own.
  virtual void on_packet(const net::Packet& /*packet*/) {}
  // A connection on such a port counts as storage traffic while its first bytes wait behind a hole.
  [[nodiscard]] virtual bool is_own_port(const net::Flow& /*flow*/) const { return false; }
  // Asked for each segment until it gives a reader, which gets the stream from that segment on.
  virtual std::unique_ptr<StreamReader> open_stream(const StreamOffer& /*offer*/) { return nullptr; }
  // False if no command is outstanding.
  virtual bool drop_oldest_command() = 0;
  // Ends every command. All streams have ended before. More frames may follow.
  virtual void finish() = 0;
};

}  // namespace t10pi::transport
