#include "engine/tape_task.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/plural.h"
#include "engine/verdicts.h"

namespace t10pi::engine {

TapeTask::TapeTask(Workspace& work, const transport::CommandStart& start, const scsi::Cdb& cdb,
                   std::shared_ptr<Path> path, const scsi::TapeCommand& tape)
    : CommandTask(work, start, cdb, std::move(path)),
      tape_(tape),
      direction_(tape.is_data_out() ? Direction::write : Direction::read) {
  command_.name = tape.name;
  command_.tape = true;
  command_.blocks = tape.blocks();
}

void TapeTask::begin() {
  if (tape_.length != 0) choose_protection();
  if (protection_ == Protection::on) list_unit();
  if (protection_ != Protection::off) choose_block_size();
  if (transfer(direction_).length > limits::transfer_bytes && protection_ != Protection::off) {
    note_limit();
  } else if (protection_ != Protection::off && method_ != pi::TapeMethod::vendor &&
             block_size_ > pi::tape_crc_size) {
    // The other method is worth its cost only while this one is unproven, or failing.
    blocks_.emplace(
        TapeBlocks::Settings{block_size_, method_, !evidence().last_verified, tape_.bytes_reversed},
        work_.memory,
        [this](std::uint32_t index, const pi::TapeBlockCursor& block) { on_block(index, block); });
  }
  CommandTask::begin();
}

void TapeTask::choose_protection() {
  const std::optional<scsi::BlockProtection>& page = path_->protection;
  const std::optional<pi::TapeMethod>& chosen = device_->user.tape_method;
  const bool page_says_on = page && page->applies_to(tape_.governed_by);
  if (chosen) {
    method_ = *chosen;
    source_ = Source::user;
    // Against a page that says off, the option is believed as soon as one block bears it out.
    protection_ = !page || page_says_on || evidence().inferred ? Protection::on : Protection::possible;
    if (page_says_on ? page->method != chosen && page->method != pi::TapeMethod::vendor : page.has_value()) {
      warn_once(device_->reported.option_conflict, WarningKind::format_conflict,
                fmt::format("The options give LUN {} the method {}, but the mode page in frame {} says {}. "
                            "The options win{}.",
                            command_.lun.text(), name(method_), path_->protection_shown_in,
                            page_says_on ? name(*page->method) : "off",
                            page_says_on ? "" : " once a block verifies"));
    }
  } else if (page_says_on) {
    method_ = *page->method;
    protection_ = Protection::on;
  } else if (!page) {
    method_ = evidence().inferred.value_or(pi::TapeMethod::crc32c);
    source_ = Source::inferred;
    protection_ = evidence().inferred ? Protection::on : Protection::possible;
  }
}

void TapeTask::choose_block_size() {
  const std::uint64_t length = transfer(direction_).length;
  const std::uint64_t selected = device_->selected_block_length.value_or(0);
  const std::uint64_t implied = length % tape_.blocks() == 0 ? length / tape_.blocks() : 0;
  block_size_ = !tape_.fixed ? tape_.length : (selected != 0 ? selected : implied);
  const std::uint64_t needed = block_size_ * tape_.blocks();
  const bool off_by_crc =
      implied + pi::tape_crc_size == block_size_ || implied == block_size_ + pi::tape_crc_size;
  // A read may have a larger buffer than it needs.
  if (length == needed || (length > needed && !tape_.fixed && direction_ == Direction::read)) return;

  block_size_is_doubtful_ = true;
  if (protection_ == Protection::on && source_ != Source::inferred &&
      (off_by_crc || (!tape_.fixed && length < needed))) {
    violation_ = {
        CommandFindingKind::transfer_length_mismatch,
        fmt::format("The transfer length is {} bytes where {} of {} bytes need{} {}; while protection is "
                    "on, every length includes the 4-byte CRC",
                    length, counted(tape_.blocks(), "block"), block_size_, tape_.blocks() == 1 ? "s" : "",
                    needed)};
  } else if (tape_.fixed && length < needed) {
    block_size_ = implied;  // The block length was changed unseen.
  }
}

void TapeTask::list_unit() {
  FrameNumber learned_in = source_ == Source::observed ? path_->protection_shown_in : 0;
  if (source_ == Source::inferred) learned_in = evidence().inferred_in;
  command_.unit = work_.devices.tape_unit(*device_, method_, source_, learned_in);
  if (method_ != pi::TapeMethod::vendor || device_->reported.vendor_method) return;
  warn_once(
      device_->reported.vendor_method, WarningKind::unknown_tape_method,
      fmt::format(
          "LUN {} uses protection method {:02X}h, which is not a standard one; its blocks are not checked.",
          command_.lun.text(), path_->protection->method_code));
}

// Takes ordinals for all its blocks, in case other commands overlap it; end() gives back what it did not use.
void TapeTask::number_blocks() {
  if (command_.lba) return;
  command_.lba = pi::Lba{block_counter()};
  block_counter() += tape_.blocks();
}

void TapeTask::take_data(Direction direction, std::uint64_t offset, const Chunk& chunk) {
  const std::uint64_t end = block_size_ * tape_.blocks();
  if (!blocks_ || direction != direction_ || offset >= end) return;
  blocks_->feed(offset, chunk.first(std::min<std::uint64_t>(chunk.size(), end - offset)));
}

void TapeTask::on_gap(Direction direction, Range range, bool snapped) {
  CommandTask::on_gap(direction, range, snapped);
  if (blocks_ && direction == direction_) blocks_->skip(range.begin, range.end);
}

void TapeTask::on_block(std::uint32_t index, const pi::TapeBlockCursor& block) {
  if (protection_ == Protection::possible) establish(block);
  const bool is_good = protection_ == Protection::on && block.verifies(method_);
  evidence().last_verified = is_good;
  if (is_good) {
    evidence().any_verified = true;
    judged_.add({index, index + std::uint64_t{1}}, [](Range) {});
    ++good_blocks_;
    last_good_ = index;
    show(index, block);
  } else if (failed_.size() < limits::findings_per_command && !memory_.exhausted()) {
    const bool is_clear = direction_ == Direction::write && protection_ == Protection::on &&
                          !block_size_is_doubtful_ && block.length() == block_size_;
    failed_.push_back({index, block, is_clear});
    memory_.grow(2 * sizeof(FailedBlock));
    if (is_clear) show(index, block);
  } else if (protection_ == Protection::on) {
    note_limit();
  }
}

void TapeTask::establish(const pi::TapeBlockCursor& block) {
  for (const pi::TapeMethod method : {method_, pi::other_method(method_)}) {
    // Zeros pass the Reed-Solomon CRC whether it is in use or not.
    if (!block.verifies(method) || block.sent(method) == 0 || (source_ == Source::user && method != method_))
      continue;
    method_ = method;
    protection_ = Protection::on;
    command_.shapes_format = true;
    recount_unproven_blocks();
    evidence().inferred = method;
    evidence().inferred_in = command_.start.frame;
    work_.devices.set_kind(*device_, DeviceKind::tape, false);
    list_unit();
    return;
  }
}

// Their commands ended before it was known that they had a CRC.
void TapeTask::recount_unproven_blocks() {
  block_counter() += std::exchange(evidence().unproven_blocks, 0);
  const std::uint64_t blocks = std::exchange(evidence().presumed_bare_blocks, 0);
  Totals& totals = work_.totals;
  totals.unverified += blocks;
  totals.unverified_by_reason.at(static_cast<std::size_t>(UnverifiedReason::unknown_format)) += blocks;
  totals.unprotected_commands -= std::exchange(evidence().presumed_bare_commands, 0);
}

// No CRC verified: the blocks have none, or a wrong one. On a drive that has shown CRCs, that is a doubt.
void TapeTask::count_without_protection() {
  const bool is_unknown = protection_ == Protection::possible && !path_->protection;
  const std::uint64_t blocks = is_unknown ? blocks_moved() : 0;
  evidence().unproven_blocks += blocks;
  if (is_unknown && device_->unit) {
    return add_unverified({direction_, UnverifiedReason::unknown_format, 0, blocks, {0, moved(direction_)}});
  }
  ++work_.totals.unprotected_commands;
  evidence().presumed_bare_blocks += blocks;
  evidence().presumed_bare_commands += is_unknown;
}

Finding TapeTask::finding_for(std::uint32_t index, const pi::TapeBlockCursor& block) const {
  return {.field = Field::block_crc,
          .direction = direction_,
          .index = index,
          .lba = *command_.lba + index,
          .expected = block.computed(method_).value_or(0),
          .actual = block.sent(method_),
          .frame = block.crc_places().back().frame};
}

void TapeTask::show(std::uint32_t index, const pi::TapeBlockCursor& block) {
  number_blocks();
  if (!work_.options.details) return;
  const Finding finding = finding_for(index, block);
  const std::vector<Place> places = block.crc_places();
  work_.sink.on_interval(command_,
                         {.direction = direction_,
                          .index = index,
                          .lba = finding.lba,
                          .buffer_offset = index * block_size_,
                          .data_length = static_cast<std::uint32_t>(block.length() - pi::tape_crc_size),
                          .tape_method = method_,
                          .crc = finding.actual,
                          .expected_crc = finding.expected,
                          .places = places,
                          .findings = {&finding, block.verifies(method_) ? 0U : 1U}});
}

bool TapeTask::is_intact(Direction /*direction*/, Range /*range*/) const {
  return good_blocks_ != 0 && failed_.empty() && command_.unverified == 0;
}

void TapeTask::end(std::unique_ptr<CommandTask> /*self*/) {
  if (blocks_) {
    blocks_->finish(
        [this](std::uint32_t index, const pi::TapeBlockCursor& block) { on_block(index, block); });
    if (blocks_->starved()) note_limit();
  }
  if (protection_ == Protection::on) {
    judge_blocks();
  } else if (moved(direction_) != 0) {
    count_without_protection();
  }
  if (violation_) add_violation(command_, *violation_, is_trusted());
  const bool sent_whole =
      direction_ == Direction::write && command_.intervals == tape_.blocks() && is_trusted();
  add_verdict(command_, {.is_whole = sent_whole && command_.intervals != 0,
                         .device_must_check = source_ == Source::observed});
  publish();
}

}  // namespace t10pi::engine
