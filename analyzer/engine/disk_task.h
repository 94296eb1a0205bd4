#pragma once

#include <array>
#include <optional>
#include <vector>

#include "engine/block_check.h"
#include "engine/command_task.h"
#include "engine/violations.h"

namespace t10pi::engine {

using namespace t10pi::events;

// A block command: settles the format that applies to it, has its buffers checked, and judges the outcome.
class DiskTask final : public CommandTask {
 public:
  DiskTask(Workspace& work, const transport::CommandStart& start, const scsi::Cdb& cdb,
           std::shared_ptr<Path> path, const scsi::BlockCommand& block);

  void begin() override;
  void end(std::unique_ptr<CommandTask> self) override;

  // For HeldCommands.
  void give_evidence();
  [[nodiscard]] bool has_layout() const { return format().layout().has_value(); }
  [[nodiscard]] bool can_be_planned() const;
  void stop_holding();
  void recheck_ledger() { work_.ledger.recheck(access_); }
  [[nodiscard]] bool may_change(Range lbas) const {
    return block_.changes_medium() && !access_.lbas().overlap(lbas).empty();
  }
  void judge();

 private:
  enum class Stage : std::uint8_t { awaiting_format, awaiting_ranges, checking, not_checking };

  void take_data(Direction direction, std::uint64_t offset, const Chunk& chunk) override;
  [[nodiscard]] bool is_intact(Direction direction, Range range) const override;

  // disk_task_format.cpp
  [[nodiscard]] scsi::Format format() const;
  [[nodiscard]] scsi::Format format_without_pi() const;
  [[nodiscard]] std::optional<std::uint64_t> wire_block() const;
  [[nodiscard]] bool length_suggests_another_layout(pi::Layout layout) const;
  [[nodiscard]] bool contradicts_inferred_type() const;
  [[nodiscard]] std::optional<Probe> best_probe(const scsi::Format& known) const;
  void reconsider_format();

  // disk_task_plan.cpp
  void plan();
  void plan_buffers(std::vector<scsi::BlockRange> scattered);
  [[nodiscard]] bool length_fits(Direction direction, std::uint64_t blocks);
  [[nodiscard]] CheckPlan plan_for(Direction direction, const std::vector<scsi::BlockRange>& scattered) const;
  void warn_of_misfit();
  void warn_of_surplus();
  void read_scattered_ranges();
  void hold(Direction direction, std::uint64_t offset, const Chunk& chunk);
  void replay_held_data();
  void give_up(UnverifiedReason reason);

  // disk_task.cpp
  void collect(BlockCheck& check);
  void diagnose(BlockCheck& check);
  void count_unchecked(Direction direction);
  void judge_device();
  void learn_from(const BlockCheck& check);
  void update_ledger();
  void record_write(const BlockCheck& check, bool rejected);

  [[nodiscard]] const scsi::BlockBuffer& buffer(Direction direction) const {
    return direction == Direction::read ? block_.in : block_.out;
  }
  // The direction whose PI says most about the format.
  [[nodiscard]] Direction main_direction() const {
    return block_.out.has_pi ? Direction::write : Direction::read;
  }
  std::optional<BlockCheck>& check_for(Direction direction) {
    return checks_[static_cast<std::size_t>(direction)];
  }
  [[nodiscard]] bool is_scattered() const { return block_.operation == scsi::Operation::write_scattered; }

  scsi::BlockCommand block_;
  Stage stage_ = Stage::not_checking;
  scsi::Format format_;  // As planned with.
  UnverifiedReason why_not_checked_ = UnverifiedReason::unknown_format;
  std::array<std::optional<BlockCheck>, 2> checks_;  // By Direction.
  std::vector<HeldData> held_;
  std::size_t held_bytes_ = 0;
  bool gave_evidence_ = false;
  bool known_layout_verifies_ = false;
  std::vector<Violation> violations_;
  Ledger::Access access_;
};

}  // namespace t10pi::engine
