#pragma once

#include <cstdint>

#include "base/frame.h"
#include "net/endpoint.h"

namespace t10pi::transport {

// Part of the raw traffic of one command or login, for cutting it out of a capture. The pieces of one flow,
// joined in the order given, form whole PDUs.
struct WirePiece {
  std::uint64_t nexus = 0;  // The login, or pair of ports, that carried it.
  const net::Flow* flow =
      nullptr;  // Null: the piece is the whole of frame `seen.frame`, and `bytes` is empty.
  Moment seen;
  Bytes bytes;             // Of the TCP stream.
  std::uint64_t lost = 0;  // Stream bytes after `bytes` that the capture lacks.
};

}  // namespace t10pi::transport
