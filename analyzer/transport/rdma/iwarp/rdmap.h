#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "transport/rdma/connection.h"
#include "transport/rdma/iwarp/mpa.h"

namespace t10pi::transport::rdma::iwarp {

// Turns the FPDUs of one connection into its SENDs, READs and WRITEs.
class Rdmap {
 public:
  Rdmap(const std::shared_ptr<Shared>& shared, const net::Flow& first_side)
      : connection_(shared, first_side) {}

  void on_fpdu(net::Side side, const Fpdu& fpdu);
  void on_loss(net::Side side);
  // Whether a segment with this header would go on from what is known.
  [[nodiscard]] bool expects(net::Side side, DdpHeader header, std::size_t length) const;

  Connection& connection() { return connection_; }
  [[nodiscard]] const Connection& connection() const { return connection_; }

 private:
  // A response names the requester's own memory, so it finds its place through the request.
  struct Read {
    Buffer sink;
    Access access;
    std::array<bool, 2> saw_loss{};  // By side.
  };
  struct Sender {
    std::optional<std::uint32_t> message;  // The MSN of its latest SEND.
    std::uint64_t message_end = 0;
    std::vector<Read> reads;
  };

  [[nodiscard]] RawSegment raw_segment(net::Side side, const Fpdu& fpdu) const;
  void on_send(net::Side side, DdpHeader header, const Segment& segment);
  void on_read_request(net::Side side, DdpHeader header, const Segment& segment);
  void on_read_response(net::Side side, DdpHeader header, const Segment& segment);

  Connection connection_;
  std::array<Sender, 2> senders_;
  std::vector<Part> parts_;
};

}  // namespace t10pi::transport::rdma::iwarp
