#pragma once

#include <array>
#include <memory>

#include "support/frames/tcp.h"
#include "support/rdma/framing.h"

namespace t10pi::test {

struct LinkOptions {
  Carrier carrier = Carrier::roce_v2;
  Route hosts{1, 2};       // From the initiator to the target.
  std::uint32_t path = 0;  // Tells the connections between two hosts apart.
  bool handshake = true;
  Buffer request_data;  // The private data of the handshake.
  Buffer reply_data;
  bool native_handshake = false;                                // InfiniBand's own, without IP addresses.
  std::size_t mtu = 1024;                                       // Also the most that an FPDU carries.
  std::array<std::uint32_t, 2> first_psns{0x123400, 0x765400};  // The initiator's, and the target's.
  std::uint16_t tcp_port = 3260;
  Sizes tcp_segment_sizes = fixed_sizes(1448);
};

// Some of the initiator's memory.
struct RemoteBuffer {
  std::uint32_t key = 0;
  std::uint64_t address = 0;

  [[nodiscard]] RemoteBuffer after(std::uint64_t bytes) const { return {key, address + bytes}; }
};

// One reliable connection. Each operation is acknowledged at once.
class RdmaLink {
 public:
  virtual ~RdmaLink() = default;

  virtual void send(From from, View message) = 0;
  // The target starts these.
  virtual void write(RemoteBuffer to, View data) = 0;
  virtual void request_read(RemoteBuffer from, std::size_t length) = 0;
  // Of the oldest request that is open.
  virtual void answer_read(View data) = 0;
  virtual void disconnect() = 0;

  void read(RemoteBuffer from, View data) {
    request_read(from, data.size());
    answer_read(data);
  }
};

std::unique_ptr<RdmaLink> open_link(Wire& wire, const LinkOptions& options);
std::unique_ptr<RdmaLink> open_ib_link(Wire& wire, const LinkOptions& options);
std::unique_ptr<RdmaLink> open_iwarp_link(Wire& wire, const LinkOptions& options);

// Calls `visit` with each piece of at most `size` bytes, its offset and whether it is the last. Even no
// bytes make a piece.
void for_each_piece(View bytes, std::size_t size, const std::function<void(View, std::size_t, bool)>& visit);

}  // namespace t10pi::test
