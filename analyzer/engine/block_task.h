#pragma once

#include <optional>
#include <vector>

#include "engine/block_buffers.h"
#include "engine/bookkeeper.h"
#include "engine/command_task.h"
#include "plan/block_plan.h"
#include "units/catalogue.h"

namespace t10pi::engine {

// Takes a decoded block command, of any command set, through plan, check and judge.
class BlockTask final : public CommandTask, public HeldCommand {
 public:
  struct Services {
    units::Catalogue& catalogue;
    Bookkeeper& books;
    HeldCommands& held;
  };

  BlockTask(Opening opening, const Services& services, const block::Request& request);

  void begin() override;
  void end(std::unique_ptr<CommandTask> self) override;

 private:
  enum class Stage : std::uint8_t { awaiting_format, awaiting_ranges, checking, not_checking };

  void take_data(Direction direction, std::uint64_t offset, const Chunk& chunk) override;
  [[nodiscard]] bool is_intact(Direction direction, Range range) const override;

  [[nodiscard]] Readiness readiness() const override;
  [[nodiscard]] const ledger::Ledger::Access& access() const override { return access_; }
  void testify() override;
  void recheck_ledger() override { services_.books.ledger().recheck(access_); }
  void stop_waiting() override;
  void conclude() override;

  [[nodiscard]] bool precedes_format() const { return command_.start.order() < unit_->format_changed_at; }
  [[nodiscard]] plan::BlockInputs inputs() const;
  void find_violation();
  void plan_contents();
  void plan_scattered();
  void plan_buffers(std::span<const block::Extent> scattered);
  void give_up(const plan::Obstacle& obstacle);
  void judge_buffer(Direction direction, const judge::Premises& premises);
  [[nodiscard]] judge::Terms terms(Direction direction) const;

  const Services& services_;
  block::Request request_;
  units::WireBlock wire_block_;
  Stage stage_ = Stage::not_checking;
  pi::Format format_;  // As planned with.
  events::UnverifiedReason why_not_checked_ = events::UnverifiedReason::unknown_format;
  BlockBuffers buffers_;
  Budget::Share ranges_memory_;  // For what is held until the ranges of a WRITE SCATTERED are there.
  bool format_is_doubted_ = false;
  bool testified_ = false;
  bool layout_verifies_ = false;
  std::vector<plan::Violation> violations_;
  ledger::Ledger::Access access_;
};

}  // namespace t10pi::engine
