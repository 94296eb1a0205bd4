#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "base/budget.h"
#include "base/stored_chunk.h"
#include "transport/events.h"

namespace t10pi::transport::iscsi {

// Holds a command's data until its end, in a session whose error recovery lets a receiver drop a PDU and
// ask for it again. Only then is it known which copy the receiver took.
class Resendable {
 public:
  explicit Resendable(Budget& budget) : memory_(budget) {}

  // The other three are about the direction's latest PDU.
  void begin_pdu(Direction direction, Range range);
  void on_data(Direction direction, std::uint64_t offset, const Chunk& chunk);
  void on_gap(Direction direction, bool snapped);
  void on_damage(Direction direction, Warning fault);
  // The target has rejected the oldest PDU with this offset that it had not rejected before.
  void on_reject(std::uint64_t offset);

  [[nodiscard]] bool is_full() const { return memory_.exhausted(); }
  // If the command `succeeded`, a rejected PDU was sent again, whether or not the capture shows it.
  void release(Task& task, WarningSink& warnings, bool succeeded);

 private:
  struct Piece {
    std::uint64_t offset = 0;
    StoredChunk data;
  };

  struct Copy {
    Direction direction = Direction::read;
    Range range;
    std::vector<Piece> pieces;
    std::optional<Warning> fault;
    std::optional<bool> gap_was_snapped;  // Empty if it has no gap.
    bool rejected = false;
  };

  // Null if the PDU began under an earlier command with the same tag.
  Copy* latest(Direction direction);
  static void pass_on(Task& task, const Copy& copy, Range part);

  std::vector<Copy> copies_;
  std::array<std::optional<std::size_t>, 2> latest_;
  Budget::Share memory_;
};

}  // namespace t10pi::transport::iscsi
