#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "base/budget.h"
#include "base/stored_chunk.h"
#include "transport/events.h"
#include "transport/fc/frame.h"

namespace t10pi::transport::fc {

// One FCP command, from its FCP_CMND on: places its data, and judges whether the frames add up.
//
// An OX_ID is reused at once and frames have no other identity, so if a response and the next command are
// both lost, that command's data arrives under this one's name.
class Exchange {
 public:
  Exchange(Listener& listener, const CommandStart& start, const RawFrame& command, Budget& budget);

  [[nodiscard]] bool is_duplicate_command(const RawFrame& raw) const;
  // Whether a data frame or FCP_XFER_RDY for this place in the buffer has come already.
  [[nodiscard]] bool has_had(const Frame& frame) const;
  // These three return false if the frame cannot be this exchange's.
  bool on_data(const RawFrame& raw, const Frame& frame);
  bool on_transfer_ready(const Frame& frame);
  bool on_response(const RawFrame& raw, const Frame& frame);
  void on_retransmission_request(std::uint32_t offset);
  void on_abort(Moment seen) { aborted_ = seen; }

  // After a response: whether data is missing, which the initiator may yet ask for again.
  [[nodiscard]] bool may_be_recovered() const;
  // The order of the response or the ABTS, unless data is being sent again.
  [[nodiscard]] std::optional<std::uint64_t> waits_since() const;
  [[nodiscard]] bool is_aborted() const { return aborted_.has_value(); }

  [[nodiscard]] bool still_awaits_all_its_data() const;
  void doubt() { identity_ = std::max(identity_, Identity::doubtful); }
  Task& task() { return *task_; }
  void end(CommandEnd how);

 private:
  struct HeldFrame {
    Frame frame;
    StoredChunk payload;
    bool damaged = false;
  };

  struct Transfer {
    std::uint64_t length = 0;
    std::uint64_t shortfall = 0;
    RangeSet seen;
    std::uint64_t next_offset = 0;
    bool paused = true;  // No sequence is under way.
    // Both together show that a loss has joined two commands. Some senders number every frame anew.
    bool kept_sequence_id = false;
    bool changed_sequence_id = false;  // In mid-sequence.
    // For frames without a relative offset.
    std::optional<std::uint8_t> sequence;
    std::uint16_t next_count = 0;
    bool sequence_open = false;
    std::vector<HeldFrame> early;
  };

  Transfer& transfer(Direction direction) { return transfers_[static_cast<std::size_t>(direction)]; }
  bool has_other_responder(const Frame& frame);
  bool place(const Frame& frame, std::span<const Chunk> parts, bool damaged);
  void order_by_count(const Frame& frame, std::span<const Chunk> parts, bool damaged);
  void begin_at_first_held(Transfer& data);
  void take_held(Transfer& data);
  bool take_if_next(Frame frame, std::span<const Chunk> parts, bool damaged);
  void pass_on(const Frame& frame, std::span<const Chunk> parts, bool damaged);
  bool hold(std::vector<HeldFrame>& frames, const Frame& frame, bool damaged);
  void pass_on_damaged_frames();
  [[nodiscard]] Identity judge_identity(const Transfer& data) const;

  Listener* listener_;
  std::unique_ptr<Task> task_;
  std::uint32_t command_crc_;
  Moment command_seen_;
  std::array<Transfer, 2> transfers_;
  std::uint16_t responder_id_ = 0xFFFF;
  std::optional<std::uint32_t> last_ready_offset_;
  std::vector<HeldFrame> damaged_;  // The receiver drops them, so a good copy may follow.
  Budget::Share memory_;
  bool retransmitting_ = false;
  bool out_of_order_ = false;
  bool placed_by_count_ = false;
  bool guessed_start_ = false;
  Identity identity_;  // At best.

  std::optional<Moment> answered_;
  std::optional<Moment> aborted_;
  std::uint8_t status_ = 0;
  bool overflowed_ = false;
  std::vector<std::uint8_t> sense_;
};

}  // namespace t10pi::transport::fc
