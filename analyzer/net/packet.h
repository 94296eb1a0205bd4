#pragma once

#include <cstdint>

#include "base/frame.h"
#include "net/endpoint.h"

namespace t10pi::net {

enum class Content : std::uint8_t {
  other,  // Nothing that could hold SCSI.
  tcp,
  fcoe,
  fc,
  fc_with_delimiters,
  // What may hold SCSI, but cannot be read.
  unknown_link_type,
  encrypted,
  fragment,
  cut_headers,
};

struct TcpHeader {
  Flow flow;
  std::uint32_t sequence = 0;
  std::uint32_t acknowledged = 0;
  bool syn = false;
  bool ack = false;
  bool fin = false;
  bool rst = false;
};

// What lies under a frame's link layers, tunnels and IP.
struct Packet {
  Content content = Content::other;
  Chunk payload;
  std::uint32_t cut = 0;   // Bytes after the payload that the snap length removed.
  std::uint16_t vlan = 0;  // The innermost.
  TcpHeader tcp;
};

// Checksums are not verified: with offloading they are often unfilled where the capture is taken.
Packet decode(const Frame& frame);

}  // namespace t10pi::net
