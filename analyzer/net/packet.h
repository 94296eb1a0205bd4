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
  // The payload of these three runs from the base transport header to the end of the ICRC.
  roce_v2,
  roce_v1,
  infiniband,  // Its flow has the LIDs for ports, and no addresses.
  // What may hold SCSI, but cannot be read.
  unknown_link_type,
  encrypted,
  fragment,
  cut_headers,
};

struct TcpHeader {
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
  Flow flow;               // The innermost.
  Bytes network_headers;   // For RDMA: from the IP header, the LRH or else the GRH, up to the payload.
  TcpHeader tcp;
  // Where the payload lay, if it was pieced together from IP fragments.
  std::span<const Chunk> parts;
  const Frame* frame = nullptr;  // All of it; after reassembly, the IP datagram.
};

// Checksums are not verified: with offloading they are often unfilled where the capture is taken.
Packet decode(const Frame& frame);

}  // namespace t10pi::net
