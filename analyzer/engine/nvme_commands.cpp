#include "engine/nvme_commands.h"

#include <algorithm>

#include "engine/nvme_control_task.h"
#include "nvme/block_command.h"
#include "nvme/status.h"

namespace t10pi::engine {

std::unique_ptr<CommandTask> NvmeCommands::open(Opening opening) {
  const transport::CommandStart& start = opening.start;
  nvme::Entry entry;
  std::ranges::copy(start.cdb.first(entry.bytes.size()), entry.bytes.begin());
  const bool is_admin = start.dialect == transport::Dialect::nvme_admin;
  units::LogicalUnit& unit = *opening.path->unit;
  const bool has_blocks = namespaces_.bring_up_to_date(unit, start.nexus, start.lun).has_blocks;

  if (!is_admin && has_blocks) {
    // An inferred format may be outdated, and must not keep PI from being looked for.
    const pi::Format known = unit.disk.declared().or_else({.guard_bits = unit.disk.known().guard_bits});
    if (const auto request =
            nvme::decode_block_command(entry, start.read_length + start.write_length, known)) {
      for_control_.paths.set_kind(unit, events::DeviceKind::disk, false);
      auto task = std::make_unique<BlockTask>(std::move(opening), for_blocks_, *request);
      task->command().prinfo = nvme::prinfo_of(entry);
      return task;
    }
  }
  const nvme::Opcode opcode =
      is_admin || has_blocks ? nvme::find_opcode(entry, is_admin) : nvme::foreign_opcode(entry);
  return std::make_unique<NvmeControlTask>(std::move(opening), for_control_, namespaces_, entry, opcode);
}

void NvmeCommands::close(std::unique_ptr<CommandTask> task, const transport::CommandEnd& end) {
  CommandTask& ending = *task;
  std::shared_ptr<units::LogicalUnit> in_doubt;
  if (end.status) {
    if (auto* control = dynamic_cast<NvmeControlTask*>(&ending)) {
      control->note_completion(end.status->sense);
    } else if (nvme::hints_at_format_change(end.status->code)) {
      ending.command().shapes_format = true;
      in_doubt = ending.unit();
    }
  }
  ending.note_end(end, end.status ? nvme::reply_of(end.status->code) : block::Reply{});
  ending.end(std::move(task));
  if (in_doubt) namespaces_.distrust(*in_doubt);
}

}  // namespace t10pi::engine
