#include "scan/frame_builder.h"

#include <algorithm>

namespace t10pi::scan {
namespace {

constexpr std::uint8_t tcp_protocol = 6;
constexpr std::uint8_t udp_protocol = 17;

std::uint8_t byte_of(std::uint64_t value, std::size_t place) {
  return static_cast<std::uint8_t>(place < 8 ? value >> (8 * place) : 0);
}

// The Internet checksum of `before`, whose size is even, and `header`.
void set_checksum(Buffer& header, std::size_t at, Bytes before = {}) {
  std::uint64_t sum = 0;
  for (const Bytes part : {before, Bytes(header)}) {
    for (std::size_t i = 0; i + 1 < part.size(); i += 2) sum += be16(part, i);
    if (part.size() % 2 != 0) sum += std::uint64_t{part.back()} << 8U;
  }
  while (sum > 0xFFFF) sum = (sum & 0xFFFFU) + (sum >> 16U);
  header[at] = static_cast<std::uint8_t>(~sum >> 8U);
  header[at + 1] = static_cast<std::uint8_t>(~sum);
}

Bytes address_of(const net::Endpoint& end) { return Bytes(end.address).first(end.ipv6 ? 16 : 4); }

Buffer addresses_of(const net::Flow& flow) {
  Buffer addresses;
  append(addresses, address_of(flow.source));
  append(addresses, address_of(flow.destination));
  return addresses;
}

// A locally administered address that ends as the IP address does.
HeaderField mac_of(const net::Endpoint& end) {
  return {6, 0x0200'0000'0000U | be32(address_of(end).last(4), 0)};
}

Buffer ip_frame(const net::Flow& flow, std::uint8_t protocol, Bytes payload) {
  const bool ipv6 = flow.source.ipv6;
  constexpr std::uint8_t hops = 64;
  constexpr std::uint16_t dont_fragment = 0x4000;
  Buffer ip =
      ipv6 ? big_endian_fields({{4, 0x6000'0000}, {2, payload.size()}, {1, protocol}, {1, hops}})
           : big_endian_fields(
                 {{2, 0x4500}, {2, 20 + payload.size()}, {4, dont_fragment}, {1, hops}, {1, protocol}, {2}});
  append(ip, addresses_of(flow));
  if (!ipv6) set_checksum(ip, 10);

  Buffer frame =
      big_endian_fields({mac_of(flow.destination), mac_of(flow.source), {2, ipv6 ? 0x86DDU : 0x0800U}});
  append(frame, ip);
  append(frame, payload);
  return frame;
}

}  // namespace

Buffer big_endian_fields(std::initializer_list<HeaderField> fields) {
  Buffer buffer;
  for (const auto& [size, value] : fields) {
    for (std::size_t place = size; place-- > 0;) buffer.push_back(byte_of(value, place));
  }
  return buffer;
}

Buffer little_endian_fields(std::initializer_list<HeaderField> fields) {
  Buffer buffer;
  for (const auto& [size, value] : fields) {
    for (std::size_t place = 0; place < size; ++place) buffer.push_back(byte_of(value, place));
  }
  return buffer;
}

void append(Buffer& buffer, Bytes bytes) { buffer.insert(buffer.end(), bytes.begin(), bytes.end()); }

void overwrite(Buffer& buffer, std::size_t at, Bytes bytes) {
  std::copy_n(bytes.data(), bytes.size(), std::span(buffer).subspan(at, bytes.size()).data());
}

void pad_to_words(Buffer& buffer) { buffer.resize((buffer.size() + 3) / 4 * 4); }

Buffer tcp_frame(const net::Flow& flow, Buffer segment) {
  // The pseudo-headers of IPv4 and IPv6 have the same sum.
  Buffer pseudo_header = big_endian_fields({{2, tcp_protocol}, {2, segment.size()}});
  append(pseudo_header, addresses_of(flow));
  set_checksum(segment, 16, pseudo_header);
  return ip_frame(flow, tcp_protocol, segment);
}

Buffer udp_frame(const net::Flow& flow, Bytes payload) {
  Buffer datagram =
      big_endian_fields({{2, flow.source.port}, {2, flow.destination.port}, {2, 8 + payload.size()}, {2}});
  append(datagram, payload);
  return ip_frame(flow, udp_protocol, datagram);
}

}  // namespace t10pi::scan
