#include "engine/nvme_commands.h"

#include <algorithm>

#include "engine/nvme_control_task.h"
#include "nvme/block_command.h"
#include "nvme/status.h"

namespace t10pi::engine {
namespace {

// Type 1 wants the LBA for a tag, so what a command adds above the LBA's low bits is a storage tag.
bool shows_storage_tag(const block::Request& request, const pi::Format& format) {
  const auto beyond_lba = static_cast<std::uint32_t>(request.tags->initial.low ^ request.lba.value);
  return format.type == pi::ProtectionType::type1 && request.duties.ref_tag == pi::Duty::must &&
         beyond_lba != 0 && beyond_lba % 0x10000 == 0;
}

// What tells whether PI travels. An inferred format may be outdated, and must not keep PI from being looked
// for.
pi::Format format_for(const transport::CommandStart& start, const units::LogicalUnit& unit) {
  if (start.seen.order() < unit.format_changed_at) return {};
  pi::Format format = unit.disk.declared();
  if (!format.guard_bits) format.guard_bits = unit.disk.known().guard_bits;
  return format;
}

}  // namespace

std::unique_ptr<CommandTask> NvmeCommands::open(Opening opening) {
  const transport::CommandStart& start = opening.start;
  nvme::Entry entry;
  std::ranges::copy(start.cdb.first(entry.bytes.size()), entry.bytes.begin());
  const bool is_admin = start.dialect == transport::Dialect::nvme_admin;
  units::LogicalUnit& unit = *opening.path->unit;
  unit.may_be_several |= !start.nexus.named;
  const bool has_blocks = namespaces_.bring_up_to_date(unit, start.nexus, start.lun).has_blocks;
  const pi::Format known = format_for(start, unit);

  const std::uint64_t length = start.read_length + start.write_length;
  if (const auto request =
          !is_admin && has_blocks ? nvme::decode_block_command(entry, length, known) : std::nullopt) {
    for_control_.paths.set_kind(unit, events::DeviceKind::disk, false);
    unit.uses_storage_tags |= shows_storage_tag(*request, known);
    auto task = std::make_unique<BlockTask>(std::move(opening), for_blocks_, *request);
    task->command().prinfo = nvme::prinfo_of(entry);
    return task;
  }
  const nvme::Opcode opcode =
      is_admin || has_blocks ? nvme::find_opcode(entry, is_admin) : nvme::foreign_opcode(entry);
  return std::make_unique<NvmeControlTask>(opening, for_control_, namespaces_, entry, opcode);
}

void NvmeCommands::close(std::unique_ptr<CommandTask> task, const transport::CommandEnd& end) {
  CommandTask& ending = *task;
  std::shared_ptr<units::LogicalUnit> in_doubt;
  if (end.status) {
    if (end.status->code == nvme::status_reservation_conflict)
      ending.unit()->authorship.note_other_initiator(
          "another host holds a reservation, and may have written since");
    if (auto* control = dynamic_cast<NvmeControlTask*>(&ending)) {
      control->note_completion(end.status->sense);
    } else if (nvme::hints_at_format_change(end.status->code)) {
      ending.command().shapes_format = true;
      in_doubt = ending.unit();
    }
  }
  ending.note_end(end, end.status ? nvme::reply_of(end.status->code) : block::Reply{});
  ending.end(std::move(task));
  if (in_doubt) namespaces_.distrust(*in_doubt, end.seen.value_or(Moment{}));
}

}  // namespace t10pi::engine
