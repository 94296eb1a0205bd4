#pragma once

#include <optional>

#include "check/tape_blocks.h"
#include "engine/command_task.h"
#include "judge/tape.h"
#include "units/catalogue.h"

namespace t10pi::engine {

// Takes a tape drive's data command through plan, check and judge.
class TapeTask final : public CommandTask {
 public:
  TapeTask(Opening opening, units::Paths& paths, units::Catalogue& catalogue, const scsi::TapeCommand& tape);

  void begin() override;
  void on_gap(Direction direction, Range range, bool snapped) override;
  void end(std::unique_ptr<CommandTask> self) override;

 private:
  void take_data(Direction direction, std::uint64_t offset, const Chunk& chunk) override;
  [[nodiscard]] bool is_intact(Direction direction, Range range) const override;

  void list_unit();
  void number_blocks();
  void on_block(std::uint32_t index, const pi::TapeBlockCursor& block);
  void establish(const pi::TapeBlockCursor& block);
  void take_the_drives_word();
  void show(std::uint32_t index, const pi::TapeBlockCursor& block);
  void judge_blocks();
  void count_without_protection();

  [[nodiscard]] judge::TapeTransfer transfer() const {
    return {tape_, plan_, evidence_, command_.own_sense(), unit_->selected_block_length.value_or(0)};
  }
  units::TapeEvidence& seen_so_far() { return path_->tape.evidence(tape_.governed_by); }
  std::uint64_t& block_counter() { return unit_->tape_blocks.at(static_cast<std::size_t>(direction_)); }

  units::Paths& paths_;
  units::Catalogue& catalogue_;
  scsi::TapeCommand tape_;
  Direction direction_;
  plan::TapePlan plan_;
  std::optional<check::TapeBlocks> blocks_;
  judge::TapeResults results_;
};

}  // namespace t10pi::engine
