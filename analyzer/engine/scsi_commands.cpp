#include "engine/scsi_commands.h"

#include <algorithm>

#include "engine/tape_task.h"
#include "scsi/block_command.h"

namespace t10pi::engine {

namespace {

using events::DeviceKind;

scsi::Cdb padded(Bytes carried) {
  scsi::Cdb cdb{};
  std::ranges::copy(carried.first(std::min(carried.size(), cdb.size())), cdb.begin());
  return cdb;
}

DeviceKind kind_shown_by(const events::Command& command) {
  const scsi::Cdb cdb = padded(command.cdb());
  if (scsi::is_tape_only(cdb)) return DeviceKind::tape;
  const auto request = command.tape ? std::nullopt : scsi::decode_block_command(cdb, command.cdb_length);
  return request && (request->carries_pi() || !scsi::decode_tape_command(cdb)) ? DeviceKind::disk
                                                                               : DeviceKind::unknown;
}

// Disk and tape commands share operation codes. Until INQUIRY tells, each command is taken on its looks.
scsi::CommandSet command_set(const units::LogicalUnit& unit, const transport::CommandStart& start,
                             const scsi::Cdb& cdb) {
  switch (unit.info.kind) {
    case DeviceKind::disk: return scsi::CommandSet::disk;
    case DeviceKind::tape: return scsi::CommandSet::tape;
    case DeviceKind::other: return scsi::CommandSet::any;
    case DeviceKind::unknown: break;
  }
  const bool is_tape =
      scsi::is_tape_only(cdb) || (unit.disk.observed().format.empty() &&
                                  scsi::looks_like_tape(cdb, start.read_length + start.write_length));
  return is_tape ? scsi::CommandSet::tape : scsi::CommandSet::disk;
}

}  // namespace

std::unique_ptr<CommandTask> ScsiCommands::open(Opening opening) {
  const Bytes carried = opening.start.cdb;
  scsi::Cdb cdb = padded(carried);
  if (opening.path->unit->has_lun_in_cdb && bits(cdb[1], 7, 5) == opening.start.lun.number())
    cdb[1] = bits(cdb[1], 4, 0);
  std::unique_ptr<CommandTask> task = make_task(std::move(opening), cdb);
  task->command().cdb_length = scsi::cdb_length(cdb, carried.size());
  return task;
}

std::unique_ptr<CommandTask> ScsiCommands::make_task(Opening opening, const scsi::Cdb& cdb) const {
  const scsi::CommandSet set = command_set(*opening.path->unit, opening.start, cdb);
  if (set == scsi::CommandSet::disk) {
    if (const auto request = scsi::decode_block_command(cdb, opening.start.cdb.size())) {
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
  block::Reply reply =
      end.status ? scsi::reply_of(static_cast<std::uint8_t>(end.status->code), sense) : block::Reply{};
  units::LogicalUnit& unit = *ending.unit();
  // A probe that is refused settles nothing.
  if (unit.info.kind == DeviceKind::unknown && !reply.refused())
    for_control_.paths.set_kind(unit, kind_shown_by(command), false);
  if (end.status && end.status->code == scsi::status_reservation_conflict)
    unit.authorship.note_other_initiator("another initiator holds a reservation, and may have written since");
  ending.note_end(end, std::move(reply));
  ending.end(std::move(task));
  if (sense) for_control_.upkeep.heed(*path, *sense);
}

}  // namespace t10pi::engine
