#pragma once

#include <algorithm>
#include <cstdint>

#include "base/frame.h"
#include "net/packet.h"

namespace t10pi::transport {

namespace rdma {
struct Numbering;
}

// Part of the raw traffic of one command or login, for cutting it out of a capture. The pieces of one flow,
// joined in the order given, form whole PDUs.
struct WirePiece {
  std::uint64_t nexus = 0;          // The login, or pair of ports, that carried it.
  const net::Flow* flow = nullptr;  // Null: the piece is a whole frame.
  Moment seen;
  Bytes bytes;                         // Of the TCP stream, or the frame.
  std::uint64_t lost = 0;              // Bytes after `bytes` that the capture lacks.
  LinkType link = LinkType::ethernet;  // Of a whole frame.
  // Of an RDMA packet or FPDU, for closing the gaps that other commands leave.
  const rdma::Numbering* numbering = nullptr;
};

inline WirePiece whole_frame(const net::Packet& packet) {
  const Frame& frame = *packet.frame;
  return {.seen = packet.payload.seen,
          .bytes = frame.bytes,
          .lost = frame.wire_length - std::min<std::size_t>(frame.wire_length, frame.bytes.size()),
          .link = frame.link};
}

}  // namespace t10pi::transport
