#include "support/frames/tcp.h"

#include <algorithm>

#include "support/frames/headers.h"

namespace t10pi::test {
namespace {

constexpr std::uint8_t fin = 0x01;
constexpr std::uint8_t syn = 0x02;
constexpr std::uint8_t rst = 0x04;
constexpr std::uint8_t psh = 0x08;
constexpr std::uint8_t ack = 0x10;

}  // namespace

TcpConnection::TcpConnection(Wire& wire, TcpOptions options, std::uint16_t default_port)
    : wire_(&wire),
      options_(std::move(options)),
      next_sequence_{options_.initiator_sequence, options_.target_sequence} {
  if (options_.target_port == 0) options_.target_port = default_port;
  if (!options_.handshake) return;
  segment(From::initiator, syn);
  segment(From::target, syn | ack);
  segment(From::initiator, ack);
}

void TcpConnection::send(From from, View bytes) {
  if (!options_.coalesce) return send_segments(from, bytes);
  if (from != waiting_from_) flush();
  waiting_from_ = from;
  append(waiting_, bytes);
}

void TcpConnection::flush() {
  send_segments(waiting_from_, waiting_);
  waiting_.clear();
}

void TcpConnection::acknowledge(From from) {
  flush();
  segment(from, ack);
}

void TcpConnection::close() {
  flush();
  segment(From::initiator, fin | ack);
  segment(From::target, fin | ack);
  segment(From::initiator, ack);
}

void TcpConnection::reset(From from) {
  flush();
  segment(from, rst | ack);
}

void TcpConnection::send_segments(From from, View bytes) {
  while (!bytes.empty()) {
    const std::size_t size = std::min(options_.segment_sizes(), bytes.size());
    segment(from, size == bytes.size() ? ack | psh : ack, bytes.first(size));
    bytes = bytes.subspan(size);
  }
}

void TcpConnection::segment(From from, std::uint8_t flags, View payload) {
  const std::size_t side = from == From::initiator ? 0 : 1;
  const std::array hosts{options_.initiator_host, options_.target_host};
  const std::array ports{options_.initiator_port, options_.target_port};
  const Route route{hosts[side], hosts[1 - side]};

  Buffer header(20);
  put_be(header, 0, 2, ports[side]);
  put_be(header, 2, 2, ports[1 - side]);
  put_be(header, 4, 4, next_sequence_[side]);
  if ((flags & ack) != 0) put_be(header, 8, 4, next_sequence_[1 - side]);
  put_be(header, 12, 4, 0x5000FFFFU | std::uint32_t{flags} << 16U);
  const std::size_t size = header.size() + payload.size();
  if (options_.checksums) {
    const Buffer covered =
        join({ip_addresses(route, options_.ipv6), be(2, ip_tcp), be(4, size), header, payload});
    put_be(header, 16, 2, ip_checksum(covered));
  }
  next_sequence_[side] += static_cast<std::uint32_t>(payload.size()) + ((flags & (syn | fin)) != 0 ? 1 : 0);

  const Buffer ip = options_.ipv6 ? ipv6_header(route, ip_tcp, size) : ipv4_header(route, ip_tcp, size);
  wire_->emit(link::ethernet,
              join({ethernet_header(route, options_.ipv6 ? ether_ipv6 : ether_ipv4), ip, header, payload}));
}

}  // namespace t10pi::test
