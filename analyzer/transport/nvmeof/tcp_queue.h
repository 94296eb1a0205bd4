#pragma once

#include <array>
#include <optional>

#include "transport/nvmeof/pdu_framer.h"
#include "transport/nvmeof/queue.h"

namespace t10pi::transport::nvmeof {

// Turns the PDUs of one connection into commands, data and statuses.
class TcpQueue final : public FramerSink {
 public:
  TcpQueue(Fabric& fabric, const net::Flow& first_side)
      : fabric_(fabric), flows_{first_side, first_side.reversed()} {}

  void end(Moment when, bool aborted);
  [[nodiscard]] bool saw_only_initialization() const { return saw_initialization_ && !saw_more_; }

 private:
  // The PDU that a side is in the middle of.
  struct Current {
    bool is_initialization = false;
    std::optional<std::uint16_t> command;  // That it belongs to.
    Direction direction = Direction::read;
    Range wanted;  // The part of its data that is the command's.
    std::uint64_t buffer_offset = 0;
  };

  void on_pdu(net::Side side, const PduArrival& arrival) override;
  void on_pdu_data(net::Side side, std::uint32_t offset, const Chunk& chunk) override;
  void on_pdu_gap(net::Side side, Range range, bool snapped) override;
  void on_pdu_end(net::Side side, Pdu pdu, Moment seen, bool data_damaged) override;
  void on_pdu_wire(net::Side side, const Chunk& chunk, std::uint64_t lost) override;
  void on_framing_lost(net::Side side, Moment seen, bool in_gap) override;
  void on_bytes_skipped(net::Side side, std::uint64_t count, Moment seen) override;
  bool fits_a_command(Pdu pdu) override;

  void open(net::Side host);
  void start_command(Current& current, const PduArrival& arrival);
  void attach(Current& current, const PduArrival& arrival);
  Outstanding* owner(const Current& current);
  void note_loss(net::Side side);
  void warn(WarningKind kind, Moment seen, std::string message);

  Fabric& fabric_;
  std::array<net::Flow, 2> flows_;
  std::uint64_t id_ = 0;
  net::Side host_ = 0;
  std::optional<Queue> queue_;  // From the first PDU on.
  std::array<Current, 2> current_;
  std::array<bool, 2> heard_from_{};
  bool saw_initialization_ = false;
  bool saw_more_ = false;
};

}  // namespace t10pi::transport::nvmeof
