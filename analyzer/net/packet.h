#pragma once

#include <cstdint>
#include <span>

#include "base/frame.h"
#include "net/endpoint.h"

namespace t10pi::net {

enum class Content : std::uint8_t {
  other,  // Nothing that could hold storage traffic.
  tcp,
  fcoe,
  fc,
  fc_with_delimiters,
  fc_with_mds_header,
  // The payload of these three runs from the base transport header to the end of the ICRC.
  roce_v2,
  roce_v1,
  infiniband,  // Its flow has the LIDs for ports, and no addresses.
  fragment,
  // What may hold storage traffic, but cannot be read. `code` says more of the first four.
  unknown_link_type,
  unknown_ether_type,
  unknown_ip_tunnel,
  unknown_udp_tunnel,
  ipsec,
  macsec,
  nested_too_deep,
  cut_headers,
};

constexpr bool is_unreadable(Content content) { return content >= Content::unknown_link_type; }

// Whether a length field has told the payload from a trailer.
constexpr bool ends_with_its_length(Content content) {
  return content == Content::tcp || content == Content::roce_v2 || content == Content::roce_v1;
}

struct TcpHeader {
  Bytes bytes;  // With its options.
  std::uint32_t sequence = 0;
  std::uint32_t acknowledged = 0;
  bool syn = false;
  bool ack = false;
  bool fin = false;
  bool rst = false;
};

struct FragmentHeader {
  std::uint32_t datagram = 0;
  std::uint16_t offset = 0;
  std::uint8_t protocol = 0;
  bool is_last = false;
};

// The most that a tap or a packet broker is taken to append to a frame: an FCS and time stamps.
inline constexpr std::size_t longest_trailer = 40;

// What lies under a frame's link layers, tunnels and IP.
struct Packet {
  Content content = Content::other;
  bool sliced = false;     // A mirror says that it cut the frame, and `cut` does not count that yet.
  std::uint16_t vlan = 0;  // The innermost.
  std::uint16_t code = 0;  // The link type, EtherType, IP protocol or UDP port that is unknown.
  std::uint32_t tap = 0;   // Stands for where it was seen: the interface, and any mirror session.
  std::uint32_t cut = 0;   // Bytes after the payload that a snap length or slicing removed.
  Chunk payload;
  Flow flow;              // The innermost.
  Bytes network_headers;  // For RDMA and fragments: from the IP header, LRH or else GRH, up to the payload.
  TcpHeader tcp;
  FragmentHeader fragment;
  // Where the payload lay, if it was pieced together from IP fragments.
  std::span<const Chunk> parts;
  const Frame* frame = nullptr;  // All of it; after reassembly, the IP datagram.

  // Heeds a length field: drops padding and trailers, or counts what slicing removed.
  void limit_to(std::size_t length);
  // For a frame that was sliced, and so may end in a trailer that passes for payload.
  void distrust_tail();
};

// `moved` is as in Moment.
Packet decode(const Frame& frame, std::int64_t moved = 0);

}  // namespace t10pi::net
