#pragma once

#include "redact/traffic/speaker.h"
#include "scan/tcp_replay.h"

namespace t10pi::redact {

// A TCP connection that carries PDUs as iSCSI and NVMe/TCP lay them out: a header, its digest, data, and
// its digest.
class PduStream {
 public:
  static constexpr std::uint64_t largest_data = 32768;

  PduStream(Stage& stage, const Login& login, std::uint16_t port, bool pads_data);

  void use_digests(bool digests) { digest_size_ = digests ? 4 : 0; }
  [[nodiscard]] std::uint32_t digest_size() const { return digest_size_; }

  void send(From from, Buffer header, Bytes data = {}, bool damaged_header = false);
  void send(Buffer header, const Piece& piece);
  void outlast_loss();
  void close() { tcp_.close(stage_.now); }

 private:
  void add_digest(Buffer& bytes, std::size_t from, bool wrong) const;
  void add_data(Buffer& pdu, Bytes data, bool damaged) const;
  [[nodiscard]] net::Flow flow(From from) const { return from == From::initiator ? flow_ : flow_.reversed(); }

  Stage& stage_;
  net::Flow flow_;
  scan::TcpReplay tcp_;
  bool pads_data_;
  std::uint32_t digest_size_ = 0;
};

}  // namespace t10pi::redact
