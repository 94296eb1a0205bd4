#include "engine/tape_task.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/limits.h"
#include "judge/device.h"

namespace t10pi::engine {

using events::Source;
using plan::Protection;

TapeTask::TapeTask(Opening opening, units::Paths& paths, units::Catalogue& catalogue,
                   const scsi::TapeCommand& tape)
    : CommandTask(std::move(opening)),
      paths_(paths),
      catalogue_(catalogue),
      tape_(tape),
      direction_(tape.is_data_out() ? Direction::write : Direction::read) {
  command_.name = tape.name;
  command_.tape = true;
  command_.effect = tape.is_data_out() ? events::Effect::write : events::Effect::read;
  command_.blocks = tape.blocks();
}

void TapeTask::begin() {
  const std::uint64_t length = evidence_.transfer(direction_).length;
  plan_ = plan::plan_tape({command_.lun, tape_, length, path_->tape, unit_->user.tape_method,
                           unit_->selected_block_length.value_or(0)});
  say(plan_.remark);
  if (plan_.protection == Protection::on) list_unit();
  if (plan_.protection != Protection::off && length > limits::transfer_bytes) {
    note_limit();
  } else if (plan_.method != pi::TapeMethod::vendor && plan_.block_size > pi::tape_crc_size) {
    // The other method is worth its cost only while this one is unproven, or failing.
    blocks_.emplace(
        check::TapeBlocks::Settings{plan_.block_size, plan_.method,
                                    !seen_so_far().last_verified || plan_.protection != Protection::on,
                                    tape_.bytes_reversed},
        budget_, [this](std::uint32_t index, const pi::TapeBlockCursor& block) { on_block(index, block); });
  }
  CommandTask::begin();
}

void TapeTask::take_data(Direction direction, std::uint64_t offset, const Chunk& chunk) {
  const std::uint64_t end = plan_.block_size * tape_.blocks();
  if (!blocks_ || direction != direction_ || offset >= end) return;
  blocks_->feed(offset, chunk.first(std::min<std::uint64_t>(chunk.size(), end - offset)));
}

void TapeTask::on_gap(Direction direction, Range range, bool snapped) {
  CommandTask::on_gap(direction, range, snapped);
  if (blocks_ && direction == direction_) blocks_->skip(range.begin, range.end);
}

void TapeTask::end(std::unique_ptr<CommandTask> /*self*/) {
  if (blocks_) {
    blocks_->finish(
        [this](std::uint32_t index, const pi::TapeBlockCursor& block) { on_block(index, block); });
    if (blocks_->starved()) note_limit();
  }
  if (plan_.protection == Protection::possible && direction_ == Direction::write &&
      evidence_.reply.rejected())
    take_the_drives_word();
  if (plan_.protection == Protection::on) {
    judge_blocks();
  } else if (evidence_.moved(direction_) != 0) {
    count_without_protection();
  }
  judge::Premises premises = evidence_.premises();
  const bool sent_whole =
      direction_ == Direction::write && command_.intervals == tape_.blocks() && command_.intervals != 0;
  premises.doubt_if(!sent_whole, judge::Premise::all_checked, "not all of its blocks were checked");
  premises.doubt_if(plan_.source != Source::observed, judge::Premise::settings_shown,
                    "the drive did not show that protection is on");
  if (plan_.violation) judge::judge_violation(*plan_.violation, evidence_.reply, premises, command_);
  judge::judge_device(evidence_.reply, {.must_catch = {.guard = true}, .compared = {.guard = true}}, premises,
                      command_);
  report_damage();
  reporter_.report(command_);
}

void TapeTask::list_unit() {
  FrameNumber learned_in = plan_.source == Source::observed ? path_->tape.shown_in() : 0;
  if (plan_.source == Source::inferred) learned_in = seen_so_far().inferred_in;
  command_.unit = catalogue_.list_tape(*unit_, plan_.method, plan_.source, learned_in);
  if (plan_.method != pi::TapeMethod::vendor) return;
  say(units::Remark{
      units::Remark::Topic::vendor_method, WarningKind::unknown_tape_method,
      fmt::format(
          "LUN {} uses protection method {:02X}h, which is not a standard one; its blocks are not checked.",
          command_.lun.text(), path_->tape.page()->method_code)});
}

// Takes ordinals for all its blocks, in case other commands overlap it; what it does not use is given back.
void TapeTask::number_blocks() {
  if (command_.lba) return;
  command_.lba = pi::Lba{block_counter()};
  block_counter() += tape_.blocks();
}

void TapeTask::on_block(std::uint32_t index, const pi::TapeBlockCursor& block) {
  if (plan_.protection == Protection::possible) establish(block);
  const bool is_on = plan_.protection == Protection::on;
  seen_so_far().last_verified = is_on && block.verifies(plan_.method);
  if (seen_so_far().last_verified) {
    seen_so_far().any_verified = true;
    results_.good.add({index, index + std::uint64_t{1}}, [](Range) {});
    ++results_.good_blocks;
    results_.last_good = index;
    show(index, block);
  } else if (results_.failed.size() < limits::findings_per_command && !memory_.exhausted()) {
    const bool is_clear = direction_ == Direction::write && is_on && !plan_.block_size_is_doubtful &&
                          block.length() == plan_.block_size;
    results_.failed.push_back({index, block, is_clear});
    memory_.grow(2 * sizeof(judge::FailedBlock));
    if (is_clear) show(index, block);
  } else if (is_on) {
    note_limit();
  }
}

void TapeTask::establish(const pi::TapeBlockCursor& block) {
  const auto method = plan::method_shown_by(block, plan_);
  if (!method) return;
  const bool confirms_page = plan_.source == Source::observed && method == plan_.method;
  if (!confirms_page && plan_.source == Source::observed) plan_.source = Source::inferred;
  plan_.method = *method;
  plan_.protection = Protection::on;
  command_.shapes_format = true;

  // Earlier commands ended before it was known that their blocks had a CRC.
  units::TapeEvidence& seen = seen_so_far();
  block_counter() += std::exchange(seen.unproven_blocks, 0);
  events::Totals& totals = reporter_.totals();
  totals.add_unverified(events::UnverifiedReason::unknown_format,
                        std::exchange(seen.presumed_bare_blocks, 0));
  totals.unprotected_commands -= std::exchange(seen.presumed_bare_commands, 0);
  seen.is_doubted = false;
  if (!confirms_page) seen.inferred = method;
  seen.inferred_in = command_.start.frame;
  paths_.set_kind(*unit_, events::DeviceKind::tape, false);
  list_unit();
}

// A drive that fails a block for its CRC has protection on. That does not say by which method.
void TapeTask::take_the_drives_word() {
  if (plan_.source == Source::inferred && !seen_so_far().any_verified) {
    const auto method = results_.failed.empty()
                            ? std::nullopt
                            : plan::method_to_judge_by(results_.failed.front().cursor, plan_.method);
    if (!method) return;
    plan_.method = *method;
  }
  plan_.protection = Protection::on;
  command_.shapes_format = true;
  seen_so_far().inferred_in = command_.start.frame;
  list_unit();
}

void TapeTask::show(std::uint32_t index, const pi::TapeBlockCursor& block) {
  number_blocks();
  if (!wants_details()) return;
  const events::Finding finding = judge::tape_finding(command_, transfer(), index, block);
  const std::vector<Place> places = block.crc_places();
  reporter_.sink().on_interval(command_,
                               {.direction = direction_,
                                .index = index,
                                .lba = finding.lba,
                                .buffer_offset = index * plan_.block_size,
                                .data_length = static_cast<std::uint32_t>(block.length() - pi::tape_crc_size),
                                .tape_method = plan_.method,
                                .crc = static_cast<std::uint32_t>(finding.actual),
                                .expected_crc = static_cast<std::uint32_t>(finding.expected),
                                .places = places,
                                .findings = {&finding, block.verifies(plan_.method) ? 0U : 1U}});
}

void TapeTask::judge_blocks() {
  number_blocks();
  const causes::TapeCircumstances around{
      .method = plan_.method,
      .is_write = direction_ == Direction::write,
      .rejected = evidence_.reply.rejected(),
      .none_verified = !seen_so_far().any_verified,
      .turned_on_in = plan_.source == Source::observed ? path_->tape.shown_in() : 0};
  const judge::TapeVerdict verdict = judge::judge_tape(transfer(), results_, around, command_);
  for (const units::Remark& remark : verdict.remarks) say(remark);
  for (const judge::FailedBlock* block : verdict.judged) {
    if (!block->is_shown) show(block->index, block->cursor);
  }
  if (block_counter() == command_.lba->value + tape_.blocks())
    block_counter() = command_.lba->value + verdict.blocks;
}

// No CRC verified: the blocks have none, or a wrong one. On a drive that has shown CRCs, that is a doubt.
void TapeTask::count_without_protection() {
  const bool is_unknown =
      plan_.protection == Protection::possible &&
      (!path_->tape.page() || (seen_so_far().is_doubted && plan_.source == Source::observed));
  const std::uint64_t blocks = is_unknown ? transfer().blocks_moved() : 0;
  seen_so_far().unproven_blocks += blocks;
  if (is_unknown && (unit_->listing.latest || path_->tape.page()))
    return command_.add_unverified(
        {direction_, events::UnverifiedReason::unknown_format, 0, blocks, {0, evidence_.moved(direction_)}});
  command_.moved_bare_data = true;
  seen_so_far().presumed_bare_blocks += blocks;
  seen_so_far().presumed_bare_commands += is_unknown;
}

bool TapeTask::is_intact(Direction /*direction*/, Range /*range*/) const {
  return command_.intervals != 0 && results_.failed.empty() && command_.unverified == 0;
}

}  // namespace t10pi::engine
