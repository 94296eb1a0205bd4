#pragma once

#include <array>

#include "scan/frame_builder.h"

namespace t10pi::scan {

// A made-up TCP connection. The original frames will not do for an excerpt: they
// hold parts of other commands, and leaving those out would look like loss.
class TcpReplay {
 public:
  // Adds the handshake. Connections between the same ports need different `serial` numbers.
  TcpReplay(FrameSink& frames, const net::Flow& from_client, Nanoseconds time, std::uint32_t serial);

  // `lost` more bytes are sent after `bytes`, and acknowledged, but appear in no frame.
  void send(const net::Flow& flow, Nanoseconds time, Bytes bytes, std::uint64_t lost);
  // In frames that are cut after their headers.
  void send_snapped(const net::Flow& flow, Nanoseconds time, std::uint64_t count);
  // Both ends acknowledge all that was sent.
  void acknowledge(Nanoseconds time);
  void close(Nanoseconds time);

 private:
  void add_segment(std::size_t side, Nanoseconds time, std::uint8_t flags, Bytes payload = {},
                   std::size_t cut_off = 0);

  FrameSink& frames_;
  std::array<net::Endpoint, 2> ends_;
  std::array<std::uint32_t, 2> next_sequence_;
};

}  // namespace t10pi::scan
