#pragma once

#include "redact/traffic/speaker.h"

namespace t10pi::redact {

// A reliable RoCE v2 connection, on which every message fits one packet.
class RoceLink {
 public:
  static constexpr std::uint64_t mtu = 4096;
  static constexpr std::uint64_t buffer_address = 0x1000'0000;

  // Sets it up, with the upper protocol's private data.
  RoceLink(Stage& stage, const Login& login, std::uint16_t port, Bytes request, Bytes reply);

  // Of the initiator's buffer.
  static std::uint32_t key_of(const Request& request, Direction direction) {
    return request.serial << 1U | static_cast<std::uint32_t>(direction);
  }

  void send(From from, Bytes message, bool damaged = false);
  // By RDMA WRITE or READ.
  void move(const Request& request, const Piece& piece);
  void outlast_loss();
  void disconnect();

 private:
  struct Packet {
    From from = From::initiator;
    std::uint8_t opcode = 0;
    std::uint32_t sequence = 0;
    Buffer headers;  // After the BTH.
    Bytes payload;
    Fate fate = Fate::captured;
    std::uint32_t queue = 0;  // 0 for the connection's own.
  };

  void emit(const Packet& packet);
  void acknowledge(From sender);
  void manage(From from, std::uint16_t attribute, Buffer message);
  std::uint32_t take_sequence(From from, std::uint64_t count = 1);
  [[nodiscard]] std::uint32_t queue_of(From end) const {
    return first_queue_ + static_cast<std::uint32_t>(end);
  }

  Stage& stage_;
  net::Flow flow_;
  std::uint32_t first_queue_;  // Also serves as each end's communication ID.
  std::array<std::uint32_t, 2> next_sequence_;
  std::array<std::uint32_t, 2> messages_{};
};

}  // namespace t10pi::redact
