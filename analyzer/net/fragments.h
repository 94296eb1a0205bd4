#pragma once

#include <cstdint>
#include <functional>
#include <list>
#include <map>
#include <optional>
#include <vector>

#include "base/stored_chunk.h"
#include "net/packet.h"

namespace t10pi::net {

// Pieces IP datagrams together. A datagram's number is soon used again, so only recent fragments count.
class Reassembler {
 public:
  // Hears of fragments that may hide storage traffic, and whose datagram never became whole.
  using LossHandler = std::function<void(Moment first_seen, std::uint64_t frames)>;

  explicit Reassembler(LossHandler on_loss) : on_loss_(std::move(on_loss)) {}

  // What the datagram holds, if this fragment makes it whole. Its views last until the next call.
  std::optional<Packet> add(const Packet& fragment);
  void finish();

 private:
  struct Piece {
    std::vector<StoredChunk> parts;
    std::size_t end = 0;  // On the wire.
  };

  struct Datagram {
    Flow addresses;
    FragmentHeader first_heard;
    Moment first_seen;
    std::uint64_t arrival = 0;
    std::vector<std::uint8_t> ip_header;
    std::map<std::size_t, Piece> pieces;  // By offset.
    std::optional<std::size_t> length;
    bool is_done = false;  // It stays, to tell a mirror's copies from another datagram.
  };
  using Datagrams = std::list<Datagram>;

  static bool conflicts(const Datagram& datagram, const Packet& fragment);
  static bool is_whole(const Datagram& datagram);
  Datagram& datagram_for(const Packet& fragment);
  void give_up(Datagrams::iterator datagram);
  Packet assemble(const Datagram& datagram, Moment seen, std::uint32_t tap);

  LossHandler on_loss_;
  Datagrams recent_;  // The oldest first.
  std::uint64_t arrivals_ = 0;
  std::vector<std::uint8_t> bytes_;
  Frame frame_;
  std::vector<Chunk> parts_;
};

}  // namespace t10pi::net
