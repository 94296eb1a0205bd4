#include "scan/tcp_replay.h"

#include <algorithm>

namespace t10pi::scan {
namespace {

using Buffer = std::vector<std::uint8_t>;

constexpr std::uint8_t syn = 0x02;
constexpr std::uint8_t push = 0x08;
constexpr std::uint8_t ack = 0x10;
constexpr std::uint8_t tcp_protocol = 6;
constexpr std::size_t largest_payload = 65000;

void append(Buffer& buffer, Bytes bytes) { buffer.insert(buffer.end(), bytes.begin(), bytes.end()); }

struct Field {
  std::size_t size;
  std::uint64_t value;
};

Buffer big_endian_fields(std::initializer_list<Field> fields) {
  Buffer buffer;
  for (const auto& [size, value] : fields) {
    for (std::size_t i = size; i-- > 0;) buffer.push_back(static_cast<std::uint8_t>(value >> (8 * i)));
  }
  return buffer;
}

// The Internet checksum of `before`, whose size is even, and `header`.
void set_checksum(Buffer& header, std::size_t at, Bytes before = {}) {
  std::uint64_t sum = 0;
  for (const Bytes part : {before, Bytes(header)}) {
    for (std::size_t i = 0; i < part.size(); ++i) sum += std::uint64_t{part[i]} << (i % 2 == 0 ? 8U : 0U);
  }
  while (sum > 0xFFFF) sum = (sum & 0xFFFFU) + (sum >> 16U);
  header[at] = static_cast<std::uint8_t>(~sum >> 8U);
  header[at + 1] = static_cast<std::uint8_t>(~sum);
}

Bytes address_of(const net::Endpoint& end) { return Bytes(end.address).first(end.ipv6 ? 16 : 4); }

// A locally administered address that ends as the IP address does.
Field mac_of(const net::Endpoint& end) { return {6, 0x0200'0000'0000U | be32(address_of(end).last(4), 0)}; }

Buffer frame_around(const net::Flow& flow, Buffer segment) {
  Buffer addresses;
  append(addresses, address_of(flow.source));
  append(addresses, address_of(flow.destination));

  // The pseudo-headers of IPv4 and IPv6 have the same sum.
  Buffer pseudo_header = big_endian_fields({{2, tcp_protocol}, {2, segment.size()}});
  append(pseudo_header, addresses);
  set_checksum(segment, 16, pseudo_header);

  const bool ipv6 = flow.source.ipv6;
  constexpr std::uint8_t hops = 64;
  constexpr std::uint16_t dont_fragment = 0x4000;
  Buffer ip = ipv6 ? big_endian_fields({{4, 0x6000'0000}, {2, segment.size()}, {1, tcp_protocol}, {1, hops}})
                   : big_endian_fields({{2, 0x4500},
                                        {2, 20 + segment.size()},
                                        {4, dont_fragment},
                                        {1, hops},
                                        {1, tcp_protocol},
                                        {2, 0}});
  append(ip, addresses);
  if (!ipv6) set_checksum(ip, 10);

  Buffer frame =
      big_endian_fields({mac_of(flow.destination), mac_of(flow.source), {2, ipv6 ? 0x86DDU : 0x0800U}});
  append(frame, ip);
  append(frame, segment);
  return frame;
}

}  // namespace

TcpReplay::TcpReplay(Excerpt& excerpt, const net::Flow& from_client, Nanoseconds time, std::uint32_t serial)
    : excerpt_(excerpt),
      ends_{from_client.source, from_client.destination},
      next_sequence_{(2 * serial + 1) * 0x9E3779B9U, (2 * serial + 2) * 0x9E3779B9U} {
  add_segment(0, time, syn);
  add_segment(1, time, syn | ack);
  add_segment(0, time, ack);
}

void TcpReplay::send(const net::Flow& flow, Nanoseconds time, Bytes bytes, std::uint64_t lost) {
  const std::size_t side = flow.source == ends_[0] ? 0 : 1;
  while (!bytes.empty()) {
    const std::size_t size = std::min(bytes.size(), largest_payload);
    add_segment(side, time, push | ack, bytes.first(size));
    bytes = bytes.subspan(size);
  }
  if (lost == 0) return;
  next_sequence_[side] += static_cast<std::uint32_t>(lost);
  add_segment(side, time, ack);
  add_segment(1 - side, time, ack);
}

void TcpReplay::add_segment(std::size_t side, Nanoseconds time, std::uint8_t flags, Bytes payload) {
  const net::Flow flow{ends_[side], ends_[1 - side]};
  const bool opening = (flags & syn) != 0;
  Buffer segment = big_endian_fields({{2, flow.source.port},
                                      {2, flow.destination.port},
                                      {4, next_sequence_[side]},
                                      {4, (flags & ack) != 0 ? next_sequence_[1 - side] : 0},
                                      {1, opening ? 0x70U : 0x50U},
                                      {1, flags},
                                      {2, 0xFFFF},
                                      {4, 0}});
  // The largest segment size and window scale, so that Wireshark finds nothing amiss in a long transfer.
  if (opening) append(segment, big_endian_fields({{2, 0x0204}, {2, largest_payload}, {4, 0x0103'030E}}));
  append(segment, payload);
  next_sequence_[side] += opening ? 1 : static_cast<std::uint32_t>(payload.size());
  excerpt_.add(time, LinkType::ethernet, frame_around(flow, std::move(segment)));
}

}  // namespace t10pi::scan
