#pragma once

#include <array>

#include "support/wire.h"

namespace t10pi::test {

struct TcpOptions {
  std::uint32_t initiator_host = 1;
  std::uint32_t target_host = 2;
  std::uint16_t initiator_port = 40000;
  std::uint16_t target_port = 0;  // By default, the protocol's own.
  bool ipv6 = false;
  bool handshake = true;
  bool checksums = true;
  // Fills segments across PDU borders. Bytes then wait until the other end sends, or for flush().
  bool coalesce = false;
  std::uint32_t initiator_sequence = 0x10000000;
  std::uint32_t target_sequence = 0x70000000;
  Sizes segment_sizes = fixed_sizes(1448);
};

// Every segment acknowledges all that the other end has sent.
class TcpConnection {
 public:
  TcpConnection(Wire& wire, TcpOptions options, std::uint16_t default_port);

  void send(From from, View bytes);
  void flush();
  void acknowledge(From from);
  void close();
  void reset(From from);

 private:
  void send_segments(From from, View bytes);
  void segment(From from, std::uint8_t flags, View payload = {});

  Wire* wire_;
  TcpOptions options_;
  std::array<std::uint32_t, 2> next_sequence_;
  Buffer waiting_;
  From waiting_from_ = From::initiator;
};

}  // namespace t10pi::test
