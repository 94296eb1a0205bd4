#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "transport/events.h"
#include "transport/rdma/buffers.h"
#include "transport/rdma/segment.h"

namespace t10pi::transport::rdma {

// The data of one command: which of the initiator's buffers hold it, and what has become of it. Its protocol
// makes it with std::make_shared and keeps it beside the task.
class Transfer : public std::enable_shared_from_this<Transfer> {
 public:
  // `read_length` is the command's, from which a residual is taken.
  Transfer(std::shared_ptr<Buffers> buffers, Task& task, std::uint64_t read_length);
  virtual ~Transfer();
  Transfer(const Transfer&) = delete;
  Transfer& operator=(const Transfer&) = delete;

  // For the protocol.

  // The buffer holds the direction's data from `offset` on.
  void advertise(Direction direction, Buffer buffer, std::uint64_t offset = 0);
  // The buffer holds a list of the direction's buffers, which goes to `on_list` if the target fetches it.
  void advertise_list(Direction direction, Buffer buffer);
  // Some SCSI targets fill the whole buffer of a read that ends short. The data-in of a command that may do
  // so waits for the residual.
  void beware_of_padding(Bytes cdb);
  // Both ends have lost messages since it began, so its tag and buffers may be another command's by now.
  [[nodiscard]] bool may_be_replaced() const;
  // To be called however the command ends, before its task is handed back. It completes `how`.
  void end(CommandEnd& how);

  // For the RDMA layer.

  // Where in the command's data an access lies that its buffer puts at `range`. Empty if that is not known.
  virtual std::optional<std::uint64_t> locate(Direction /*direction*/, Range range) { return range.begin; }
  virtual void on_list(Direction /*direction*/, std::uint64_t /*offset*/, Bytes /*entries*/) {}

  // The target has begun to move these bytes.
  void on_access(Direction direction, Range range);
  // `part` of the segment's bytes are the command's from `offset` on.
  void on_data(Direction direction, std::uint64_t offset, const Segment& segment, Range part);
  void on_gap(Direction direction, Range range);
  void on_wire(const Segment& segment);
  void doubt(Identity identity) { identity_ = std::max(identity_, identity); }
  // No further access is this command's.
  void withdraw_buffers();

  [[nodiscard]] bool is_open() const { return task_ != nullptr; }
  [[nodiscard]] bool has_moved(Direction direction, Range range) const;
  [[nodiscard]] bool moves_next(Direction direction, std::uint64_t offset) const;
  [[nodiscard]] bool awaits_data() const;
  [[nodiscard]] bool saw_loss(Role from) const { return buffers_->losses(from) != losses_[index_of(from)]; }
  [[nodiscard]] std::uint64_t serial() const { return serial_; }

 private:
  struct Progress {
    RangeSet accessed;
    RangeSet arrived;
  };
  struct Held {
    Direction direction = Direction::read;
    std::uint64_t offset = 0;
    StoredSegment segment;
    Range part;
  };

  Progress& progress(Direction direction) { return progress_[static_cast<std::size_t>(direction)]; }
  [[nodiscard]] const Progress& progress(Direction direction) const {
    return progress_[static_cast<std::size_t>(direction)];
  }
  void add_region(Buffer buffer, Buffers::Region region);
  void note(RangeSet& set, Range range);
  void pass_on(Direction direction, std::uint64_t offset, const Segment& segment, Range part);
  void release_padded(std::uint64_t end);
  void release_damaged(std::uint64_t read_end);
  void warn_of_missing_responses(Moment seen) const;

  std::shared_ptr<Buffers> buffers_;
  Task* task_;
  std::uint64_t read_length_;
  std::uint64_t serial_;
  std::array<std::uint64_t, 2> losses_;  // When it began, by Role.
  std::vector<Buffers::Entry> regions_;
  std::array<Progress, 2> progress_;
  std::vector<Held> padded_;
  std::vector<Held> damaged_;  // A good copy may follow.
  Budget::Share memory_;
  Budget::Share region_count_;
  Identity identity_ = Identity::certain;
  bool may_be_padded_ = false;
  bool holds_data_in_ = false;
};

}  // namespace t10pi::transport::rdma
