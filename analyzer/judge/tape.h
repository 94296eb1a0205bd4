#pragma once

#include <optional>
#include <vector>

#include "causes/tape_signatures.h"
#include "judge/evidence.h"
#include "pi/tape_crc.h"
#include "plan/tape_plan.h"

// What a tape command's status makes of its blocks: which there were, and which of them were whole. A read's
// true length comes only with its status, so a block that fails is judged at the end.
namespace t10pi::judge {

struct FailedBlock {
  std::uint32_t index;
  pi::TapeBlockCursor cursor;
  bool is_shown = false;
};

// What the checking of a command's blocks found.
struct TapeResults {
  RangeSet good;  // By index.
  std::uint64_t good_blocks = 0;
  std::optional<std::uint32_t> last_good;
  std::vector<FailedBlock> failed;
};

struct TapeTransfer {
  const scsi::TapeCommand& tape;
  const plan::TapePlan& plan;
  const Evidence& evidence;
  const scsi::Sense* sense;  // The command's own.
  std::uint32_t fixed_length;

  [[nodiscard]] events::Direction direction() const {
    return tape.is_data_out() ? events::Direction::write : events::Direction::read;
  }
  [[nodiscard]] const Transfer& data() const { return evidence.transfer(direction()); }
  // Requested minus actual, in bytes or fixed blocks, where a read stopped at an odd block or a mark.
  [[nodiscard]] std::optional<std::int64_t> residue() const;
  // The blocks that crossed the wire with their CRC.
  [[nodiscard]] std::uint64_t blocks_moved() const;
};

struct TapeVerdict {
  std::uint64_t blocks = 0;                // Checked or not.
  std::vector<const FailedBlock*> judged;  // The failed blocks that count as checked.
  std::vector<units::Remark> remarks;
};

// Gives the command, whose blocks have their ordinals, its counts, findings and causes.
TapeVerdict judge_tape(const TapeTransfer& transfer, const TapeResults& results,
                       const causes::TapeCircumstances& around, events::Command& command);

events::Finding tape_finding(const events::Command& command, const TapeTransfer& transfer,
                             std::uint32_t index, const pi::TapeBlockCursor& block);

}  // namespace t10pi::judge
