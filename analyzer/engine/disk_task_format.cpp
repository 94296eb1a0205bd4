// Which format applies to a block command, and what the command adds to its inference.

#include <fmt/core.h>

#include <algorithm>

#include "engine/disk_task.h"

namespace t10pi::engine {

std::optional<std::uint64_t> DiskTask::wire_block() const {
  const std::uint64_t blocks = buffer(main_direction()).blocks;
  const std::uint64_t length = transfer(main_direction()).length;
  if (is_scattered() || length == 0 || length % blocks != 0) return std::nullopt;
  return length / blocks;
}

scsi::Format DiskTask::format() const {
  const scsi::Format known = device_->known_format();
  const scsi::Format declared = device_->declared_format();
  if (known.layout() || declared.empty() || !wire_block()) return known;
  // With part of the format given, the transfer length may leave no choice.
  const std::vector<pi::Layout> layouts = layouts_for(*wire_block(), declared);
  if (layouts.size() != 1 || !(declared.block_length || is_common(layouts.front()))) return known;
  return known.or_else({std::nullopt, layouts.front().block_length, layouts.front().intervals_per_block});
}

scsi::Format DiskTask::format_without_pi() const {
  scsi::Format format = device_->known_format();
  if (!format.type && device_->info.supports_pi == false) format.type = pi::ProtectionType::none;
  if (format.block_length) return format;
  const std::uint64_t blocks = block_.in.blocks + block_.out.blocks;
  const bool is_listed = device_->unit && device_->unit->block_length && !device_->unit_is_outdated;
  if (!is_listed && !is_scattered() && blocks != 0 && command_.transfer_length % blocks == 0 &&
      command_.transfer_length != 0) {
    format.block_length = command_.transfer_length / blocks;
  }
  return format;
}

bool DiskTask::length_suggests_another_layout(pi::Layout layout) const {
  const auto length = wire_block();
  if (!length || *length == layout.wire_block() || *length == layout.block_length) return false;
  const bool is_inferred = !device_->declared_format().block_length;
  const std::vector<pi::Layout> others = layouts_for(*length, device_->user_format());
  return is_inferred ? !others.empty() : std::ranges::any_of(others, is_common);
}

bool DiskTask::contradicts_inferred_type() const {
  const FormatInference& inference = device_->inference;
  if (device_->declared_format().type) return false;
  return inference.format().type ? !suits_type(block_, *inference.format().type) : block_.has_tag_fields;
}

bool DiskTask::can_be_planned() const {
  const scsi::Format known = format();
  if (known.type == pi::ProtectionType::none) return true;
  if (!known.layout() || (!known.type && !device_->inference.gave_up_on_type())) return false;
  // A command that speaks against what is known must show its data and status first.
  return gave_evidence_ || !(length_suggests_another_layout(*known.layout()) || contradicts_inferred_type());
}

std::optional<Probe> DiskTask::best_probe(const scsi::Format& known) const {
  const auto length = wire_block();
  if (!length) return std::nullopt;
  const auto merit = [](const Probe& probe) { return std::pair{probe.matches, is_common(probe.layout)}; };
  std::optional<Probe> best;
  for (const pi::Layout layout : layouts_for(*length, known)) {
    const Probe probe = probe_layout(layout, block_, main_direction(), held_);
    if (!best || merit(probe) > merit(*best)) best = probe;
  }
  return best;
}

// The format may have changed without the capture showing it.
void DiskTask::reconsider_format() {
  if (contradicts_inferred_type() && device_->inference.format().type && succeeded(command_)) {
    device_->inference = {};
    device_->unit_is_outdated = true;
  }
  const auto layout = format().layout();
  if (!layout || !length_suggests_another_layout(*layout)) return;
  if (layout->legal() && layout->interval_length() <= limits::interval_bytes) {
    known_layout_verifies_ = probe_layout(*layout, block_, main_direction(), held_).matches != 0;
  }
  const bool is_observed = device_->observed.format.block_length.has_value();
  const bool device_agrees = succeeded(command_) && transfer(main_direction()).shortfall == 0;
  if (known_layout_verifies_ || (is_observed ? !device_agrees : was_refused(command_))) return;

  FormatInference afresh;
  if (const auto probe = best_probe(device_->user_format())) afresh.weigh_layout(*probe);
  if (!afresh.format().layout()) return;
  if (is_observed) {
    work_.sink.on_warning(
        {WarningKind::format_conflict, command_.start,
         fmt::format("The data of LUN {} no longer fits \"{}\", which frame {} showed; its format "
                     "is inferred from here on.",
                     command_.lun.text(), device_->observed.format.text(), device_->observed.frame)});
  }
  device_->forget_format();
  work_.ledger.forget(*device_->space, Ledger::all_blocks);
}

void DiskTask::give_evidence() {
  if (std::exchange(gave_evidence_, true) || identity_ >= transport::Identity::doubtful) return;
  if (is_trusted()) reconsider_format();
  FormatInference& inference = device_->inference;
  const scsi::Format before = inference.format();
  const auto probe = best_probe(device_->declared_format());
  // Guards that all verify outweigh a digest that does not.
  if (!is_trusted() && (!probe || probe->failures != 0 || probe->matches == 0)) return;
  if (probe) inference.weigh_layout(*probe);
  // A device refuses a CDB that does not suit its type, so a refused one says nothing about it.
  if (!was_refused(command_) && !device_->declared_format().type) {
    const bool tags_are_located = probe && (probe->matches != 0 || format().layout() == probe->layout);
    inference.weigh_type(block_, tags_are_located ? probe->tags.vote() : TagTally::Vote::none);
  }
  if (inference.format() != before) device_->inferred_in = command_.start.frame;
  command_.shapes_format = true;
}

}  // namespace t10pi::engine
