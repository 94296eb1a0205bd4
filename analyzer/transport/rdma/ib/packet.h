#pragma once

#include <cstdint>
#include <vector>

#include "net/packet.h"
#include "transport/rdma/buffers.h"
#include "transport/rdma/segment.h"

// InfiniBand's transport, which RoCE carries over Ethernet.
namespace t10pi::transport::rdma::ib {

enum class Operation : std::uint8_t {
  send,
  write,
  read_request,
  other_request,  // An atomic, say. It takes one PSN.
  read_response,
  acknowledge,
  datagram,
};

// Negative if `to` is the earlier.
constexpr std::int32_t psn_distance(std::uint32_t from, std::uint32_t to) {
  return static_cast<std::int32_t>((to - from) << 8U) >> 8U;
}

struct Header {
  Operation operation = Operation::send;
  bool is_first = false;  // Of its message. An Only packet is both.
  bool is_last = false;
  bool is_nak = false;
  std::uint32_t queue_pair = 0;  // The destination's.
  std::uint32_t psn = 0;
  Buffer target;  // Of a READ request or a WRITE's first packet.

  // Its PSN is then one of the other side's.
  [[nodiscard]] bool is_response() const {
    return operation == Operation::read_response || operation == Operation::acknowledge;
  }
  // For a response: the latest request packet that it shows to have arrived.
  [[nodiscard]] std::uint32_t answered_psn() const { return is_nak ? psn - 1 : psn; }
};

struct Packet {
  Header header;
  Segment payload;

  // The payload's first bytes, as far as they lie in one frame.
  [[nodiscard]] Bytes start() const { return payload.parts.empty() ? Bytes{} : payload.parts[0].chunk.bytes; }
};

struct StoredPacket {
  explicit StoredPacket(const Packet& packet) : header(packet.header), payload(packet.payload) {}
  [[nodiscard]] Packet view() const { return {header, payload.view()}; }

  Header header;
  StoredSegment payload;
};

// Reads the transport headers and checks the ICRC. What it returns lasts until its next call.
class PacketReader {
 public:
  explicit PacketReader(Context& context) : context_(context) {}

  // Null for other services than reliable connections and datagrams, and for what is too short.
  const Packet* read(const net::Packet& packet);

 private:
  void find_parts(const net::Packet& packet, Range payload);
  void describe_frame(const net::Packet& packet);

  Context& context_;
  std::vector<Part> parts_;
  RawSegment raw_;
  Packet read_;
};

}  // namespace t10pi::transport::rdma::ib
