#include "engine/scsi_commands.h"

#include <algorithm>

#include "engine/tape_task.h"
#include "scsi/block_command.h"

namespace t10pi::engine {

using events::DeviceKind;

std::unique_ptr<CommandTask> ScsiCommands::open(Opening opening) {
  const Bytes carried = opening.start.cdb;
  scsi::Cdb cdb{};
  std::ranges::copy(carried.first(std::min(carried.size(), cdb.size())), cdb.begin());
  std::unique_ptr<CommandTask> task = make_task(std::move(opening), cdb);
  task->command().cdb_length = scsi::cdb_length(cdb, carried.size());
  return task;
}

// Disk and tape commands share operation codes. Until INQUIRY tells, each command is taken on its looks.
scsi::CommandSet ScsiCommands::command_set(units::LogicalUnit& unit, const transport::CommandStart& start,
                                           const scsi::Cdb& cdb) const {
  if (unit.info.kind == DeviceKind::unknown && scsi::is_tape_only(cdb))
    for_control_.paths.set_kind(unit, DeviceKind::tape, false);
  switch (unit.info.kind) {
    case DeviceKind::disk: return scsi::CommandSet::disk;
    case DeviceKind::tape: return scsi::CommandSet::tape;
    case DeviceKind::other: return scsi::CommandSet::any;
    case DeviceKind::unknown: break;
  }
  const bool is_tape = unit.disk.observed().format.empty() &&
                       scsi::looks_like_tape(cdb, start.read_length + start.write_length);
  return is_tape ? scsi::CommandSet::tape : scsi::CommandSet::disk;
}

std::unique_ptr<CommandTask> ScsiCommands::make_task(Opening opening, const scsi::Cdb& cdb) const {
  units::LogicalUnit& unit = *opening.path->unit;
  const scsi::CommandSet set = command_set(unit, opening.start, cdb);
  if (set == scsi::CommandSet::disk) {
    if (const auto request = scsi::decode_block_command(cdb, opening.start.cdb.size())) {
      if (request->carries_pi() || !scsi::decode_tape_command(cdb))
        for_control_.paths.set_kind(unit, DeviceKind::disk, false);
      return std::make_unique<BlockTask>(std::move(opening), for_blocks_, *request);
    }
  } else if (set == scsi::CommandSet::tape) {
    if (const auto tape = scsi::decode_tape_command(cdb))
      return std::make_unique<TapeTask>(std::move(opening), for_control_.paths, for_blocks_.catalogue, *tape);
  }
  return std::make_unique<ControlTask>(std::move(opening), for_control_, cdb, scsi::find_opcode(cdb, set));
}

void ScsiCommands::close(std::unique_ptr<CommandTask> task, const transport::CommandEnd& end) {
  CommandTask& ending = *task;
  events::Command& command = ending.command();
  if (end.status && end.status->code != scsi::status_good)
    command.sense = scsi::parse_sense(end.status->sense);
  const std::optional<scsi::Sense> sense = command.sense;
  const std::shared_ptr<units::Path> path = sense ? ending.path() : nullptr;
  command.shapes_format |= sense && Upkeep::bears_on_state(*sense);
  ending.note_end(
      end, end.status ? scsi::reply_of(static_cast<std::uint8_t>(end.status->code), sense) : block::Reply{});
  ending.end(std::move(task));
  if (sense) for_control_.upkeep.heed(*path, *sense);
}

}  // namespace t10pi::engine
