#include "engine/disk_task.h"

#include <fmt/core.h>

#include <algorithm>

#include "engine/read_after_write.h"
#include "engine/verdicts.h"

namespace t10pi::engine {

DiskTask::DiskTask(Workspace& work, const transport::CommandStart& start, const scsi::Cdb& cdb,
                   std::shared_ptr<Path> path, const scsi::BlockCommand& block)
    : CommandTask(work, start, cdb, std::move(path)), block_(block) {
  command_.name = block.name;
  if (!is_scattered()) command_.lba = block.lba;
  command_.blocks = block.blocks;
  command_.protect = block.protect;
  if (block.tags)
    command_.tags = CdbTags{block.tags->initial_ref_tag, block.tags->app_tag, block.tags->app_tag_mask};
}

void DiskTask::begin() {
  if (auto violation = find_cdb_violation(block_, device_->declared_format().type, device_->control.rwwp)) {
    violations_.push_back(std::move(*violation));
  }
  if (block_.changes_medium() || (block_.operation == scsi::Operation::read && block_.in.has_pi)) {
    const bool to_the_last_block = block_.operation == scsi::Operation::write_same && block_.blocks == 0;
    const Range lbas =
        scsi::lba_range(block_.lba, to_the_last_block || is_scattered() ? ~std::uint64_t{0} : block_.blocks);
    work_.ledger.begin(access_, device_->space, lbas,
                       block_.changes_medium() ? Ledger::Use::write : Ledger::Use::read, connection_,
                       command_.start.frame);
  }
  if (block_.changes_medium()) work_.devices.note_write(*device_);
  if (block_.carries_pi()) {
    stage_ = Stage::awaiting_format;
    if (can_be_planned()) plan();
  } else {
    command_.unit = work_.devices.disk_unit(*device_, format_without_pi(), false, command_.start);
  }
  CommandTask::begin();
}

void DiskTask::end(std::unique_ptr<CommandTask> self) {
  work_.ledger.end(access_, command_.end.frame);
  if (stage_ == Stage::awaiting_format && !held_.empty()) {
    work_.held.on_ended(std::unique_ptr<DiskTask>(static_cast<DiskTask*>(self.release())));
    return;
  }
  stop_holding();
  judge();
}

void DiskTask::judge() {
  if (stage_ == Stage::awaiting_ranges) give_up(why_missing(Direction::write));
  std::uint64_t unlisted_errors = 0;
  for (const Direction direction : {Direction::write, Direction::read}) {
    if (auto& check = check_for(direction)) {
      collect(*check);
      unlisted_errors += check->counts().unlisted_errors;
    } else if (buffer(direction).has_pi) {
      count_unchecked(direction);
    }
  }
  if (!block_.carries_pi() && moved(Direction::read) + moved(Direction::write) != 0)
    ++work_.totals.unprotected_commands;
  warn_of_surplus();
  judge_device();
  update_ledger();
  publish(unlisted_errors);
}

void DiskTask::collect(BlockCheck& check) {
  const Direction direction = check.plan().direction;
  check.close(may_be_filler(direction) ? std::max(identity_, transport::Identity::doubtful) : identity_);
  if (check.starved()) note_limit();
  command_.intervals += check.guards().size();
  command_.escaped += check.counts().escaped;
  command_.unlisted_findings += check.counts().unlisted_errors + check.counts().unlisted_notes;
  const std::uint64_t size = check.plan().layout.wire_interval();
  for (const Range run : check.missing(moved(direction))) {
    add_unverified(
        {direction, why_missing(direction), run.begin, run.size(), {run.begin * size, run.end * size}});
  }
  if (!check.failures().empty()) diagnose(check);
  learn_from(check);
}

void DiskTask::diagnose(BlockCheck& check) {
  const CheckPlan& plan = check.plan();
  const std::uint64_t size = plan.layout.wire_interval();
  for (causes::Failure& failure : check.failures()) {
    failure.damaged =
        !is_trusted() && is_damaged(plan.direction, {failure.index * size, (failure.index + 1) * size});
  }
  RecentCommands& recent = device_->recent;
  const auto* before =
      std::ranges::find(recent.good, block_.lba.value, [](const auto& good) { return good.lbas.end; });
  causes::Circumstances around = check.circumstances();
  if (before != recent.good.end()) around.preceding_blocks = before->lbas.size();
  around.known_offset = recent.tag_offset;
  around.earlier_write = [this](pi::Lba lba, std::uint32_t interval) -> std::optional<causes::EarlierWrite> {
    const Ledger::Write* write = work_.ledger.current_write(*device_->space, device_->info.id, lba);
    if (write == nullptr || interval >= write->intervals_per_block || access_.raced().contains(lba.value))
      return std::nullopt;
    return causes::EarlierWrite{write->guards_of(lba)[interval], write->command, write->frame};
  };
  add_diagnoses(causes::diagnose(check.failures(), around), plan.direction);

  const causes::Failure& first = check.failures().front();
  if (first.ref_tag_cause == causes::Cause::split_io_seed) command_.relies_on.push_back(before->number);
  if (first.ref_tag_cause == causes::Cause::constant_offset && check.failures().size() == 1) {
    command_.relies_on.push_back(recent.tag_offset_seen_in);
  } else if (first.ref_tag_cause == causes::Cause::constant_offset) {
    recent.tag_offset = first.tuple.ref_tag - *first.expected.ref_tag;
    recent.tag_offset_seen_in = command_.number;
  }
  command_.findings.reserve(command_.findings.size() + check.failures().size());
  for (const causes::Failure& failure : check.failures()) check.append_findings(failure, command_.findings);
}

void DiskTask::learn_from(const BlockCheck& check) {
  RecentCommands& recent = device_->recent;
  if (check.failures().empty() && check.is_whole()) {
    recent.good.at(recent.next++ % recent.good.size()) = {scsi::lba_range(block_.lba, block_.blocks),
                                                          command_.number};
  }
  if (check.counts().unjudged_app_tags != 0 && !device_->reported.unknown_ato) {
    warn_once(
        device_->reported.unknown_ato, WarningKind::unchecked_tags,
        fmt::format(
            "Application tags on LUN {} differ from those that the CDB expects, but the capture does not "
            "show whether the host owns them (ATO). Give --ato 1 if it does.",
            command_.lun.text()));
  }
  if (const CheckPlan& plan = check.plan(); plan.ato == true && device_->control.atmpe &&
                                            !plan.app_tag_ranges && !block_.tags &&
                                            !device_->reported.unknown_app_tags) {
    warn_once(
        device_->reported.unknown_app_tags, WarningKind::unchecked_tags,
        fmt::format("LUN {} takes application tags from a mode page (ATMPE) that is not in the capture, "
                    "so they are not checked.",
                    command_.lun.text()));
  }
  if (check.plan().type || check.guards().size() == check.counts().escaped) return;
  if (!device_->reported.unknown_type) {
    warn_once(device_->reported.unknown_type, WarningKind::unchecked_tags,
              fmt::format(
                  "The capture does not tell whether LUN {} is type 1 or type 3, so only guards are checked. "
                  "--type would settle it.",
                  command_.lun.text()));
  }
  if (!gave_evidence_ && is_trusted() && !was_refused(command_) && !block_.has_tag_fields) {
    device_->inference.weigh_type(block_, check.tags().vote());
    command_.shapes_format = check.tags().vote() == TagTally::Vote::equal_lba;
  }
}

// With no layout to go by, a block counts as one interval.
void DiskTask::count_unchecked(Direction direction) {
  const std::uint64_t bytes = moved(direction);
  const std::uint64_t length = transfer(direction).length;
  if (bytes == 0) return;
  const std::uint64_t blocks = std::min(buffer(direction).blocks, length);
  const std::uint64_t moved_blocks = std::min(blocks, (bytes * blocks + length - 1) / length);
  const std::uint64_t per_block =
      why_not_checked_ == UnverifiedReason::length_mismatch ? 1 : format_.intervals_per_block.value_or(1);
  const bool was_captured = transfer(direction).captured.prefix_end() >= bytes;
  const bool lacks_evidence = why_not_checked_ == UnverifiedReason::unknown_format && !was_captured;
  add_unverified({direction,
                  lacks_evidence ? why_missing(direction) : why_not_checked_,
                  0,
                  moved_blocks * per_block,
                  {0, bytes}});
}

void DiskTask::judge_device() {
  SentData sent{.reads_medium = block_.reads_medium(), .checks = device_->checks};
  if (const auto& check = check_for(Direction::write)) {
    sent.is_whole = check->is_whole() && is_trusted() && identity_ == transport::Identity::certain;
    sent.compared_ref_tags = check->compares_ref_tags();
    sent.compared_app_tags =
        check->counts().app_tags_compared == check->guards().size() - check->counts().escaped;
    sent.requires_app_tags = device_->control.rwwp;
  }
  if (const auto type = device_->user.type;
      type && !suits_type(block_, *type) && succeeded(command_) && !device_->reported.option_conflict) {
    warn_once(device_->reported.option_conflict, WarningKind::format_conflict,
              fmt::format("The options make LUN {} type {}, but it accepts {}, which that type refuses. The "
                          "options win.",
                          command_.lun.text(), static_cast<int>(*type), command_.name));
  }
  for (const Violation& violation : violations_) add_violation(command_, violation, is_trusted());
  add_verdict(command_, sent);
}

bool DiskTask::is_intact(Direction direction, Range range) const {
  const auto& check = checks_[static_cast<std::size_t>(direction)];
  if (!check || !check->is_whole()) return false;
  const std::uint64_t size = check->plan().layout.wire_interval();
  return std::ranges::all_of(check->guards(), [&](const causes::IndexedGuard& entry) {
    return entry.valid || range.overlap({entry.index * size, (entry.index + 1) * size}).empty();
  });
}

void DiskTask::update_ledger() {
  Ledger& ledger = work_.ledger;
  if (!ledger.is_on() || access_.lbas().empty()) return;
  if (!block_.changes_medium()) {
    const auto& check = check_for(Direction::read);
    if (!check || !succeeded(command_) || !is_trusted() || identity_ != transport::Identity::certain ||
        others_behind_ || work_.held.hides_write(*device_, access_.lbas()))
      return;
    compare_with_writes({ledger, *device_->space, device_->info, access_, check->guards(),
                         check->plan().layout.intervals_per_block},
                        command_);
    return;
  }

  const scsi::Sense* sense = own_sense(command_);
  const bool compares = block_.operation == scsi::Operation::compare_and_write;
  const bool miscompared = compares && sense != nullptr && sense->key == scsi::sense_key::miscompare;
  const bool rejected = sense != nullptr && sense->is_protection_error();
  const auto& check = check_for(Direction::write);
  const bool is_certain = is_trusted() && identity_ == transport::Identity::certain;
  if (is_certain && (miscompared || was_refused(command_))) return;

  const bool stores_its_data = compares || block_.operation == scsi::Operation::write;
  if (is_certain && stores_its_data && check && check->is_whole() && (rejected || succeeded(command_)) &&
      access_.lbas().size() == block_.blocks) {
    record_write(*check, rejected);
  } else if (is_certain && is_scattered() && check) {
    for (const CheckPlan::Segment& segment : check->plan().segments) {
      ledger.forget(*device_->space, scsi::lba_range(segment.blocks.lba, segment.blocks.blocks));
    }
  } else {
    ledger.forget(*device_->space, access_.lbas());
  }
}

void DiskTask::record_write(const BlockCheck& check, bool rejected) {
  const std::uint32_t per_block = check.plan().layout.intervals_per_block;
  Ledger::Write write{command_.number,
                      command_.start.frame,
                      device_->info.id,
                      block_.lba,
                      per_block,
                      rejected,
                      device_->info.identifier.empty(),
                      command_.nexus};
  write.guards.resize(block_.blocks * per_block);
  std::ranges::transform(check.guards().last(write.guards.size()), write.guards.begin(),
                         &causes::IndexedGuard::guard);
  work_.ledger.record(access_, std::move(write), command_.end);
}

}  // namespace t10pi::engine
