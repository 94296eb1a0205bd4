#pragma once

#include <optional>
#include <vector>

#include "causes/tape_signatures.h"
#include "engine/command_task.h"
#include "engine/tape_blocks.h"
#include "engine/violations.h"
#include "scsi/tape_command.h"

namespace t10pi::engine {

using namespace t10pi::events;

// A tape drive's data command. Nothing in the CDB shows whether its blocks carry a CRC, and a read's true
// length comes only with its status, so a block that fails is judged at the end.
class TapeTask final : public CommandTask {
 public:
  TapeTask(Workspace& work, const transport::CommandStart& start, const scsi::Cdb& cdb,
           std::shared_ptr<Path> path, const scsi::TapeCommand& tape);

  void begin() override;
  void on_gap(Direction direction, Range range, bool snapped) override;
  void end(std::unique_ptr<CommandTask> self) override;

 private:
  enum class Protection : std::uint8_t { off, possible, on };
  enum class Fate : std::uint8_t { wrong, not_a_block, unverified, possibly_truncated };

  struct FailedBlock {
    std::uint32_t index;
    pi::TapeBlockCursor cursor;
    bool is_shown = false;
  };

  void take_data(Direction direction, std::uint64_t offset, const Chunk& chunk) override;
  [[nodiscard]] bool is_intact(Direction direction, Range range) const override;

  void choose_protection();
  void choose_block_size();
  void list_unit();
  void number_blocks();
  void on_block(std::uint32_t index, const pi::TapeBlockCursor& block);
  void establish(const pi::TapeBlockCursor& block);
  void recount_unproven_blocks();
  void count_without_protection();
  void show(std::uint32_t index, const pi::TapeBlockCursor& block);
  [[nodiscard]] Finding finding_for(std::uint32_t index, const pi::TapeBlockCursor& block) const;

  [[nodiscard]] std::optional<std::int64_t> residue() const;
  [[nodiscard]] std::uint64_t blocks_moved() const;
  [[nodiscard]] Fate fate_of(const FailedBlock& block) const;
  [[nodiscard]] bool read_is_whole(const FailedBlock& block) const;
  [[nodiscard]] bool read_is_off_by_crc() const;
  void judge_blocks();
  void report_failures(const std::vector<const FailedBlock*>& wrong);
  void report_unverified(std::uint64_t blocks, UnverifiedReason reason);

  TapeEvidence& evidence() { return path_->tape_evidence.at(static_cast<std::size_t>(tape_.governed_by)); }
  std::uint64_t& block_counter() { return device_->tape_blocks.at(static_cast<std::size_t>(direction_)); }

  scsi::TapeCommand tape_;
  Direction direction_;
  Protection protection_ = Protection::off;
  pi::TapeMethod method_ = pi::TapeMethod::crc32c;
  Source source_ = Source::observed;
  std::uint64_t block_size_ = 0;
  bool block_size_is_doubtful_ = false;
  std::optional<Violation> violation_;
  std::optional<TapeBlocks> blocks_;
  RangeSet judged_;  // The indexes of the blocks that count as checked.
  std::uint64_t good_blocks_ = 0;
  std::optional<std::uint32_t> last_good_;
  std::vector<FailedBlock> failed_;
};

}  // namespace t10pi::engine
