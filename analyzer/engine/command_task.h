#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "causes/diagnose.h"
#include "engine/workspace.h"
#include "scsi/opcode.h"
#include "transport/events.h"

namespace t10pi::engine {

using namespace t10pi::events;

// What has been seen of a command's data in one direction.
struct Transfer {
  std::uint64_t length = 0;     // As announced.
  std::uint64_t shortfall = 0;  // As the status reported.
  std::uint64_t reached = 0;    // The end of everything captured or known to be lost.
  RangeSet captured;
  bool snapped = false;
};

// Any command, from its CDB to its report: counts each byte once, and keeps the record.
class CommandTask : public transport::Task {
 public:
  CommandTask(Workspace& work, const transport::CommandStart& start, const scsi::Cdb& cdb,
              std::shared_ptr<Path> path);

  void on_data(Direction direction, std::uint64_t offset, const Chunk& chunk) final;
  void on_gap(Direction direction, Range range, bool snapped) override;
  void on_damage(Direction direction, Range range, Warning fault) final;
  void on_wire(const transport::WirePiece& piece) final { work_.sink.on_wire(command_.number, piece); }

  virtual void begin() { work_.sink.on_command_start(command_); }
  void note_end(const transport::CommandEnd& end);
  // After note_end. The task reports its command, now or once it has handed itself on.
  virtual void end(std::unique_ptr<CommandTask> self) = 0;

  [[nodiscard]] Command& command() { return command_; }
  [[nodiscard]] const std::shared_ptr<Path>& path() const { return path_; }
  [[nodiscard]] DeviceState& device() const { return *device_; }
  [[nodiscard]] const std::shared_ptr<DeviceState>& shared_device() const { return device_; }

 protected:
  // Bytes within the announced length that have not been passed before.
  virtual void take_data(Direction direction, std::uint64_t offset, const Chunk& chunk) = 0;
  // Whether the PI or CRCs over this part of the data were checked, and good.
  [[nodiscard]] virtual bool is_intact(Direction /*direction*/, Range /*range*/) const { return false; }

  [[nodiscard]] const Transfer& transfer(Direction direction) const {
    return transfers_[static_cast<std::size_t>(direction)];
  }
  // The bytes that crossed the wire, or must be assumed to have.
  [[nodiscard]] std::uint64_t moved(Direction direction) const;
  [[nodiscard]] UnverifiedReason why_missing(Direction direction) const;
  // Some targets send their whole buffer before they fail a read, whatever it holds.
  [[nodiscard]] bool may_be_filler(Direction direction) const;
  [[nodiscard]] bool is_damaged(Direction direction, Range range) const;
  // Whether data and status are surely this command's, and as they were sent.
  [[nodiscard]] bool is_trusted() const {
    return identity_ < transport::Identity::doubtful && damage_.empty();
  }

  void add_unverified(UnverifiedRun run);
  void add_diagnoses(std::vector<causes::Claim> claims, Direction direction);
  void warn_once(bool& warned, WarningKind kind, std::string message);
  void note_limit();
  // Counts the command and passes it to the sink. Findings beyond the per-command limit come as counts.
  void publish(std::uint64_t unlisted_errors = 0);

  Workspace& work_;
  Command command_;
  std::shared_ptr<Path> path_;
  std::shared_ptr<DeviceState> device_;  // The path may come to lead elsewhere.
  std::uint64_t connection_;
  Budget::Share memory_;
  transport::Identity identity_ = transport::Identity::certain;
  bool others_behind_ = false;
  bool hit_limit_ = false;

 private:
  struct Damage {
    Direction direction;
    Range range;
    Warning fault;
  };

  void report_damage();

  std::array<Transfer, 2> transfers_;
  std::vector<Damage> damage_;
};

// GOOD, or an error that the device recovered from.
bool succeeded(const Command& command);
// Whether the status shows that the device did not even begin.
bool was_refused(const Command& command);
// The sense data, unless it is about an earlier command.
const scsi::Sense* own_sense(const Command& command);

}  // namespace t10pi::engine
