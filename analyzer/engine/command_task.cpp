#include "engine/command_task.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace t10pi::engine {
namespace {

constexpr std::size_t most_damage_records = 256;
constexpr std::size_t island_bytes = 64;
constexpr std::uint8_t status_task_aborted = 0x40;

}  // namespace

CommandTask::CommandTask(Workspace& work, const transport::CommandStart& start, const scsi::Cdb& cdb,
                         std::shared_ptr<Path> path)
    : work_(work),
      path_(std::move(path)),
      device_(path_->device),
      connection_(start.connection),
      memory_(work.memory) {
  command_.number = ++work.last_command;
  command_.device = device_->info.id;
  command_.nexus = start.nexus.id;
  command_.lun = start.lun;
  command_.start = command_.end = start.seen;
  command_.cdb_place = start.cdb_place;
  command_.cdb_bytes = cdb;
  command_.cdb_length = scsi::cdb_length(cdb, start.cdb.size());
  if (start.read_length != 0) command_.direction = Direction::read;
  if (start.write_length != 0) command_.direction = Direction::write;
  command_.transfer_length = start.write_length != 0 ? start.write_length : start.read_length;
  transfers_[static_cast<std::size_t>(Direction::read)].length = start.read_length;
  transfers_[static_cast<std::size_t>(Direction::write)].length = start.write_length;
}

void CommandTask::on_data(Direction direction, std::uint64_t offset, const Chunk& chunk) {
  Transfer& data = transfers_[static_cast<std::size_t>(direction)];
  if (chunk.seen.frame > command_.end.frame) command_.end = chunk.seen;
  const Range range{offset, std::min(offset + chunk.size(), data.length)};
  if (range.empty()) return;
  data.reached = std::max(data.reached, range.end);
  if (offset != data.captured.end()) {
    if (memory_.exhausted()) return note_limit();
    memory_.grow(island_bytes);
  }
  data.captured.add(range, [&](Range fresh) {
    const Chunk part = chunk.after(fresh.begin - offset).first(fresh.size());
    if (work_.options.details) work_.sink.on_data(command_, direction, fresh.begin, part);
    take_data(direction, fresh.begin, part);
  });
}

void CommandTask::on_gap(Direction direction, Range range, bool snapped) {
  Transfer& data = transfers_[static_cast<std::size_t>(direction)];
  data.reached = std::max(data.reached, std::min(range.end, data.length));
  data.snapped |= snapped;
}

// The warning waits for the end, when it can say whether the data itself suffered.
void CommandTask::on_damage(Direction direction, Range range, Warning fault) {
  if (damage_.empty() || (damage_.size() < most_damage_records && !memory_.exhausted())) {
    memory_.grow(sizeof(Damage) + fault.message.size());
    damage_.push_back({direction, range, std::move(fault)});
  } else {
    damage_.back().range.end = std::max(damage_.back().range.end, range.end);
    work_.sink.on_warning(fault);
  }
}

void CommandTask::report_damage() {
  for (Damage& damage : damage_) {
    damage.fault.message +=
        is_intact(damage.direction, damage.range)
            ? " The PI within is good, so the data is intact and the sender's checksum is at fault."
            : " Check the link and the capture device.";
    work_.sink.on_warning(damage.fault);
  }
}

void CommandTask::note_end(const transport::CommandEnd& end) {
  identity_ = end.identity;
  others_behind_ = end.others_behind;
  hit_limit_ |= end.dropped;
  if (end.dropped && work_.memory.nearly_exhausted()) note_limit();
  command_.aborted = end.aborted;
  if (end.seen) command_.end = *end.seen;
  if (!end.status) return;
  command_.status = static_cast<std::uint8_t>(end.status->code);
  if (end.status->code != scsi::status_good) command_.sense = scsi::parse_sense(end.status->sense);
  transfers_[static_cast<std::size_t>(Direction::read)].shortfall = end.status->read_shortfall;
  transfers_[static_cast<std::size_t>(Direction::write)].shortfall = end.status->write_shortfall;
}

std::uint64_t CommandTask::moved(Direction direction) const {
  const Transfer& data = transfer(direction);
  // A failed command's residual is often left at 0, however little it moved.
  const bool ran_its_course = succeeded(command_) || (!command_.status && !command_.aborted);
  const std::uint64_t due = data.length - std::min(data.shortfall, data.length);
  return ran_its_course || data.shortfall != 0 ? std::max(due, data.reached) : data.reached;
}

UnverifiedReason CommandTask::why_missing(Direction direction) const {
  const Transfer& data = transfer(direction);
  if (hit_limit_) return UnverifiedReason::limit_reached;
  if (data.snapped) return UnverifiedReason::snap_length;
  const bool has_holes = data.captured.prefix_end() < data.reached;
  if (may_be_filler(direction) && !has_holes) return UnverifiedReason::failed_read;
  return command_.status || command_.aborted || has_holes ? UnverifiedReason::capture_gap
                                                          : UnverifiedReason::no_status;
}

bool CommandTask::may_be_filler(Direction direction) const {
  const scsi::Sense* sense = own_sense(command_);
  const bool explains_its_data =
      sense != nullptr && (sense->is_protection_error() || sense->key == scsi::sense_key::no_sense);
  return direction == Direction::read && command_.status && !succeeded(command_) && !explains_its_data;
}

bool CommandTask::is_damaged(Direction direction, Range range) const {
  return std::ranges::any_of(damage_, [&](const Damage& damage) {
    return damage.direction == direction && !damage.range.overlap(range).empty();
  });
}

void CommandTask::add_unverified(UnverifiedRun run) {
  if (run.count == 0) return;
  command_.unverified += run.count;
  command_.unverified_runs.push_back(run);
}

void CommandTask::add_diagnoses(std::vector<causes::Claim> claims, Direction direction) {
  for (causes::Claim& claim : claims) {
    Side side = direction == Direction::write ? Side::initiator : Side::target;
    if (claim.cause == causes::Cause::transit_damage) side = Side::link;
    command_.diagnoses.push_back({claim.cause, direction, side, claim.findings, std::move(claim.evidence)});
    command_.relies_on.insert(command_.relies_on.end(), claim.cited_commands.begin(),
                              claim.cited_commands.end());
  }
}

void CommandTask::warn_once(bool& warned, WarningKind kind, std::string message) {
  if (!std::exchange(warned, true)) work_.sink.on_warning({kind, command_.start, std::move(message)});
}

void CommandTask::note_limit() {
  hit_limit_ = true;
  if (work_.warned_of_size) return;
  warn_once(work_.warned_of_size, WarningKind::limit_reached,
            fmt::format(
                "Some data is not checked: the limits are {} MiB for a transfer, {} MiB for an interval, and "
                "{} MiB kept for outstanding commands.",
                limits::transfer_bytes / limits::mebibyte, limits::interval_bytes / limits::mebibyte,
                limits::open_command_bytes / limits::mebibyte));
}

void CommandTask::publish(std::uint64_t unlisted_errors) {
  report_damage();
  const bool is_stale = std::ranges::count(command_.command_findings, CommandFindingKind::stale_read,
                                           &CommandFinding::kind) != 0;
  // What was lost may be the identifier that would have joined two paths.
  const bool may_have_alias = work_.reporter.has_seen_loss() && work_.devices.writers_may_be_one();
  // On a single connection, a loss shows before any read that it could spoil.
  if (is_stale && (may_have_alias || work_.reporter.loses_frames() || device_->space->is_shared())) {
    work_.reporter.report_unless_loss_follows(std::move(command_), unlisted_errors);
    if (may_have_alias) work_.reporter.on_loss();
  } else {
    work_.reporter.report(command_, unlisted_errors);
  }
}

const scsi::Sense* own_sense(const Command& command) {
  return command.sense && !command.sense->deferred ? &*command.sense : nullptr;
}

bool succeeded(const Command& command) {
  const scsi::Sense* sense = own_sense(command);
  return command.status == scsi::status_good ||
         (sense != nullptr && sense->key == scsi::sense_key::recovered_error);
}

bool was_refused(const Command& command) {
  if (!command.status || command.status == scsi::status_good || command.status == status_task_aborted)
    return false;
  if (command.status != scsi::status_check_condition) return true;
  const scsi::Sense* sense = own_sense(command);
  if (sense == nullptr || sense->is_protection_error()) return false;
  using namespace scsi::sense_key;
  return sense->key == illegal_request || sense->key == unit_attention || sense->key == not_ready ||
         sense->key == data_protect;
}

}  // namespace t10pi::engine
