#include "engine/command_task.h"

#include <algorithm>
#include <utility>

namespace t10pi::engine {
namespace {

constexpr std::size_t most_damage_records = 256;
constexpr std::size_t island_bytes = 64;

}  // namespace

CommandTask::CommandTask(Opening opening)
    : reporter_(opening.reporter),
      budget_(opening.memory),
      memory_(opening.memory),
      path_(std::move(opening.path)),
      unit_(path_->unit),
      connection_(opening.start.connection) {
  const transport::CommandStart& start = opening.start;
  command_.number = opening.number;
  command_.device = unit_->info.id;
  command_.nexus = start.nexus.id;
  command_.lun = start.lun;
  command_.transport = start.nexus.protocol;
  command_.tag = start.tag;
  command_.sequence = start.sequence;
  command_.start = command_.end = start.seen;
  command_.cdb_place = start.cdb_place;
  command_.cdb_length = static_cast<std::uint8_t>(std::min(start.cdb.size(), command_.cdb_bytes.size()));
  std::ranges::copy(start.cdb.first(command_.cdb_length), command_.cdb_bytes.begin());
  if (start.read_length != 0) command_.direction = Direction::read;
  if (start.write_length != 0) command_.direction = Direction::write;
  command_.transfer_length = start.write_length != 0 ? start.write_length : start.read_length;
  evidence_.transfer(Direction::read).length = start.read_length;
  evidence_.transfer(Direction::write).length = start.write_length;
}

void CommandTask::on_data(Direction direction, std::uint64_t offset, const Chunk& chunk) {
  judge::Transfer& data = evidence_.transfer(direction);
  if (chunk.seen.order() > command_.end.order()) command_.end = chunk.seen;
  const Range range{offset, std::min(offset + chunk.size(), data.length)};
  if (range.empty()) return;
  data.reached = std::max(data.reached, range.end);
  if (offset != data.captured.end()) {
    if (memory_.exhausted()) return note_limit();
    memory_.grow(island_bytes);
  }
  data.captured.add(range, [&](Range fresh) {
    const Chunk part = chunk.after(fresh.begin - offset).first(fresh.size());
    if (wants_details()) reporter_.sink().on_data(command_, direction, fresh.begin, part);
    take_data(direction, fresh.begin, part);
  });
}

void CommandTask::on_gap(Direction direction, Range range, bool snapped) {
  judge::Transfer& data = evidence_.transfer(direction);
  data.reached = std::max(data.reached, std::min(range.end, data.length));
  data.snapped |= snapped;
}

void CommandTask::on_damage(Direction direction, Range range, Warning fault) {
  std::vector<judge::Damage>& damage = evidence_.damage;
  if (damage.empty() || (damage.size() < most_damage_records && !memory_.exhausted())) {
    memory_.grow(sizeof(judge::Damage) + fault.message.size());
    damage.push_back({direction, range, std::move(fault)});
  } else {
    damage.back().bytes.end = std::max(damage.back().bytes.end, range.end);
    reporter_.sink().on_warning(fault);
  }
}

void CommandTask::report_damage() {
  for (judge::Damage& damage : evidence_.damage) {
    damage.fault.message +=
        is_intact(damage.direction, damage.bytes)
            ? " The PI within is good, so the data is intact and the sender's checksum is at fault."
            : "";
    reporter_.sink().on_warning(damage.fault);
  }
}

void CommandTask::note_end(const transport::CommandEnd& end, block::Reply reply) {
  if (!end.status && end.aborted) reply.ending = block::Ending::aborted;
  evidence_.reply = std::move(reply);
  evidence_.identity = end.identity;
  evidence_.others_behind = end.others_behind;
  evidence_.hit_limit |= end.dropped;
  if (end.dropped && budget_.nearly_exhausted()) note_limit();
  command_.aborted = end.aborted;
  command_.data_in_doubt = end.identity >= transport::Identity::doubtful;
  if (end.seen) command_.end = *end.seen;
  if (!end.status) return;
  command_.status = end.status->code;
  command_.was_refused = evidence_.reply.refused();
  evidence_.reply.overflowed = end.status->overflowed;
  command_.refused_for_pi = evidence_.reply.complaint && !evidence_.reply.succeeded();
  evidence_.transfer(Direction::read).shortfall = end.status->read_shortfall;
  evidence_.transfer(Direction::write).shortfall = end.status->write_shortfall;
}

void CommandTask::say(const std::optional<units::Remark>& remark) {
  if (remark && unit_->remarks.raise(remark->topic))
    reporter_.sink().on_warning({remark->kind, command_.start, remark->message});
}

bool CommandTask::wants_details() const {
  if (!wants_details_) wants_details_ = reporter_.wants_details() && reporter_.sink().wants_details(command_);
  return *wants_details_;
}

void CommandTask::note_limit() {
  evidence_.hit_limit = true;
  reporter_.warn_of_limits(command_.start);
}

}  // namespace t10pi::engine
