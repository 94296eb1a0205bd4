// What a tape command's status makes of its blocks: which there were, and which of them were whole.

#include <fmt/core.h>

#include <algorithm>

#include "engine/tape_task.h"

namespace t10pi::engine {

// Requested minus actual, in bytes or fixed blocks, where a read stopped at an odd block or a mark.
std::optional<std::int64_t> TapeTask::residue() const {
  const scsi::Sense* sense = own_sense(command_);
  if (direction_ == Direction::write || sense == nullptr || !sense->information) return std::nullopt;
  if (!sense->wrong_length && !sense->filemark && sense->key != scsi::sense_key::blank_check)
    return std::nullopt;
  return static_cast<std::int32_t>(*sense->information);
}

// The blocks that crossed the wire with their CRC.
std::uint64_t TapeTask::blocks_moved() const {
  const std::uint64_t bytes = moved(direction_);
  const std::uint64_t size = std::max<std::uint64_t>(block_size_, 1);
  const std::uint64_t begun = std::min<std::uint64_t>((bytes + size - 1) / size, tape_.blocks());
  const std::uint64_t filled = std::min(bytes / size, begun);
  if (direction_ == Direction::write) return succeeded(command_) || !command_.status ? begun : filled;

  const scsi::Sense* sense = own_sense(command_);
  if (sense == nullptr) return begun;
  if (!tape_.fixed) {
    const bool was_cut = residue() ? *residue() < 0 : filled != 0;
    if (sense->wrong_length) return was_cut ? 0 : 1;
    return sense->filemark || sense->key == scsi::sense_key::blank_check ? 0 : begun;
  }
  // An odd block is sent last. If it fills the fixed length it was cut, and its CRC with it.
  const std::int64_t left = residue().value_or(-1);
  if (left < 0 || left > tape_.length) return begun - (sense->wrong_length && filled == begun && begun != 0);
  const std::uint64_t regular = tape_.length - static_cast<std::uint64_t>(left);
  return regular + (sense->wrong_length && filled == regular && begun > regular);
}

bool TapeTask::read_is_whole(const FailedBlock& block) const {
  const Transfer& data = transfer(direction_);
  const std::uint64_t length = block.cursor.length();
  const std::uint64_t end = block.index * block_size_ + length;
  const scsi::Sense* sense = own_sense(command_);
  if (!command_.status) return length == block_size_ && data.reached > end;  // Only the last can be cut.
  if (!succeeded(command_) && !residue() && (sense == nullptr || !sense->is_protection_error())) return false;

  const bool transport_agrees = end == data.length - std::min(data.shortfall, data.length);
  if (tape_.fixed || !residue()) return length == block_size_ || (transport_agrees && data.shortfall != 0);
  // Some drives may leave the CRC out of INFORMATION.
  const std::uint64_t announced = block_size_ - static_cast<std::uint64_t>(*residue());
  return length == announced || (transport_agrees && length == announced + pi::tape_crc_size);
}

TapeTask::Fate TapeTask::fate_of(const FailedBlock& block) const {
  if (block.index >= blocks_moved()) return Fate::not_a_block;
  const bool is_proven = last_good_ > block.index && identity_ != transport::Identity::contradicted;
  if (block.cursor.length() <= pi::tape_crc_size || !block.cursor.computed(method_) ||
      (block_size_is_doubtful_ && good_blocks_ == 0) ||
      (identity_ >= transport::Identity::doubtful && !is_proven)) {
    return Fate::unverified;
  }
  if (direction_ == Direction::write)
    return block.cursor.length() == block_size_ ? Fate::wrong : Fate::unverified;
  if (!read_is_whole(block)) return Fate::unverified;
  const bool hides_long_blocks =
      tape_.suppress_wrong_length && !tape_.fixed && device_->selected_block_length.value_or(0) == 0;
  return hides_long_blocks && block.cursor.length() == block_size_ ? Fate::possibly_truncated : Fate::wrong;
}

// The length in the CDB, or the one that the sense implies, is 4 away from what the block has.
bool TapeTask::read_is_off_by_crc() const {
  if (direction_ == Direction::write || tape_.fixed || good_blocks_ != 0) return false;
  constexpr auto crc_size = static_cast<std::int64_t>(pi::tape_crc_size);
  const Transfer& data = transfer(direction_);
  const std::int64_t unused = std::int64_t{tape_.length} - static_cast<std::int64_t>(data.reached);
  const bool transport_agrees = data.reached == data.length - std::min(data.shortfall, data.length);
  return residue() == -crc_size || unused == -crc_size ||
         (transport_agrees && residue() == unused - crc_size);
}

void TapeTask::judge_blocks() {
  number_blocks();
  block_size_is_doubtful_ |= !tape_.fixed && transfer(direction_).reached > block_size_;
  const bool is_off_by_crc = read_is_off_by_crc();
  if (is_off_by_crc && !device_->reported.odd_length) {
    warn_once(device_->reported.odd_length, WarningKind::format_conflict,
              fmt::format("The length or residual of command {} is off by 4, so its block is not checked. "
                          "While protection is on, every length includes the 4-byte CRC.",
                          command_.number));
  }
  UnverifiedReason reason = why_missing(direction_);
  if (block_size_is_doubtful_ || is_off_by_crc || (!blocks_ && !hit_limit_))
    reason = UnverifiedReason::length_mismatch;
  if (method_ == pi::TapeMethod::vendor) reason = UnverifiedReason::unknown_tape_method;

  std::vector<const FailedBlock*> wrong;
  for (const FailedBlock& block : failed_) {
    // Zeros that passed before the method was known were set aside with the failures.
    const bool is_good = block.cursor.verifies(method_);
    const Fate fate = is_good ? Fate::wrong : fate_of(block);
    if (fate == Fate::possibly_truncated) {
      reason = UnverifiedReason::possibly_truncated;
      command_.command_findings.push_back({.kind = CommandFindingKind::possibly_truncated,
                                           .direction = direction_,
                                           .lba = command_.lba,
                                           .frame = command_.end.frame,
                                           .message =
                                               "The block fills the buffer exactly and its CRC fails. SILI "
                                               "hides a longer block, so it may have "
                                               "been cut short, not corrupted. Read with a larger buffer."});
    }
    if (fate != Fate::wrong) continue;
    judged_.add({block.index, block.index + std::uint64_t{1}}, [](Range) {});
    if (!block.is_shown) show(block.index, block.cursor);
    good_blocks_ += is_good;
    if (!is_good) wrong.push_back(&block);
  }
  command_.intervals = good_blocks_ + wrong.size();
  report_failures(wrong);

  const std::uint64_t blocks = std::max(blocks_moved(), judged_.end());
  report_unverified(blocks, reason);
  if (block_counter() == command_.lba->value + tape_.blocks()) block_counter() = command_.lba->value + blocks;
}

void TapeTask::report_unverified(std::uint64_t blocks, UnverifiedReason reason) {
  for (const Range run : judged_.missing({0, blocks})) {
    add_unverified(
        {direction_, reason, run.begin, run.size(), {run.begin * block_size_, run.end * block_size_}});
  }
}

void TapeTask::report_failures(const std::vector<const FailedBlock*>& wrong) {
  if (wrong.empty()) return;
  std::vector<causes::TapeFailure> failures;
  for (const FailedBlock* block : wrong) {
    const Finding& finding = command_.findings.emplace_back(finding_for(block->index, block->cursor));
    const std::uint64_t start = block->index * block_size_;
    failures.push_back({.index = block->index,
                        .ordinal = finding.lba.value,
                        .length = static_cast<std::uint32_t>(block->cursor.length() - pi::tape_crc_size),
                        .expected = finding.expected,
                        .actual = finding.actual,
                        .fits_other_method = block->cursor.verifies(pi::other_method(method_)),
                        .damaged = is_damaged(direction_, {start, start + block->cursor.length()})});
  }
  if (source_ == Source::user && failures.front().fits_other_method) {
    warn_once(
        device_->reported.option_conflict, WarningKind::format_conflict,
        fmt::format("The options give LUN {} the method {}, but its CRCs verify as {}. The options win.",
                    command_.lun.text(), name(method_), name(pi::other_method(method_))));
  }
  const scsi::Sense* sense = own_sense(command_);
  add_diagnoses(causes::diagnose(
                    failures, {.method = method_,
                               .is_write = direction_ == Direction::write,
                               .rejected = sense != nullptr && sense->is_protection_error(),
                               .none_verified = !evidence().any_verified,
                               .turned_on_in = source_ == Source::observed ? path_->protection_shown_in : 0}),
                direction_);
  for (std::size_t at = 0; at < failures.size(); ++at) {
    command_.findings[at].cause = failures[at].cause;
    command_.findings[at].suspect_bit = failures[at].suspect_bit;
  }
}

}  // namespace t10pi::engine
