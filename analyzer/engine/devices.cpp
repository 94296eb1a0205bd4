#include "engine/devices.h"

#include <fmt/core.h>

#include <utility>

namespace t10pi::engine {
namespace {

scsi::Format format_of(const Unit& unit) {
  return {unit.type, unit.block_length,
          unit.intervals_per_block == 0U ? std::nullopt : unit.intervals_per_block};
}

bool may_be_the_same(const DeviceState& one, const DeviceState& other) {
  const bool side_by_side = one.identified_on == other.identified_on && one.info.lun != other.info.lun;
  return !side_by_side && one.user == other.user && !one.observed.format.contradicts(other.observed.format);
}

Unit describe_disk(const DeviceState& device, const scsi::Format& format, Moment now) {
  Unit unit{.type = format.type,
            .block_length = format.block_length,
            .intervals_per_block = format.intervals_per_block};
  if (format.type == pi::ProtectionType::none) unit.intervals_per_block = 0;
  const scsi::Format& seen = device.observed.format;
  const bool all_observed = !seen.empty() && format.block_length == seen.block_length &&
                            (format.type == seen.type || format.type == pi::ProtectionType::none) &&
                            (seen.type || !format.intervals_per_block);
  if (!device.user_format().empty()) {
    unit.source = Source::user;
    unit.basis = "the options";
  } else if (all_observed) {
    unit.learned_in = device.observed.frame;
    unit.basis = device.observed.basis;
  } else {
    unit.source = Source::inferred;
    unit.learned_in = device.inferred_in != 0 ? device.inferred_in : now.frame;
    unit.basis = device.inference.basis();
  }
  return unit;
}

}  // namespace

std::shared_ptr<Path> Devices::path(const transport::Nexus& nexus, Lun lun, Moment now) {
  if (const auto* known = paths_.find({nexus.id, lun.bytes})) return *known;

  auto path = std::make_shared<Path>();
  const std::string unit_name = (nexus.named ? nexus.target : "") + '\0' + std::to_string(lun.bytes);
  // Without names, two connections between the same addresses may well lead to different targets.
  if (nexus.named) path->name = nexus.initiator + '\0' + unit_name;
  if (const auto* known = nexus.named ? by_path_name_.find(path->name) : nullptr) {
    path->device = *known;
  } else {
    const auto* space = spaces_.find(unit_name);
    if (space == nullptr)
      space = &spaces_.emplace(unit_name, std::make_shared<Ledger::Space>(++space_count_));
    path->device = new_device(
        {.lun = lun, .transport = nexus.protocol, .initiator = nexus.initiator, .target = nexus.target},
        *space);
    if (nexus.named) by_path_name_.emplace(path->name, path->device);
  }
  path->format_changes_known = path->device->format_changes;
  path->mode_changes_known = path->device->mode_changes;

  paths_.emplace({nexus.id, lun.bytes}, path);
  by_path_name_.trim(limits::paths);
  spaces_.trim(limits::paths);
  if (paths_.trim(limits::paths) && !std::exchange(warned_of_paths_, true)) {
    sink_.on_warning(
        {WarningKind::limit_reached, now,
         fmt::format("The capture has more than {} pairs of a login and a LUN; what is known of those "
                     "idle the longest is forgotten.",
                     limits::paths)});
  }
  return path;
}

std::shared_ptr<DeviceState> Devices::new_device(Device info, std::shared_ptr<Ledger::Space> space) {
  auto device = std::make_shared<DeviceState>();
  device->info = std::move(info);
  device->info.id = device_count_++;
  device->user = options_.for_lun(device->info.lun.number());
  device->space = std::move(space);
  announce(*device);
  return device;
}

void Devices::identify(Path& path, std::uint64_t nexus, const std::string& identifier) {
  const Device& info = path.device->info;
  if (info.identifier == identifier) return;
  if (!info.identifier.empty()) {  // The LUN now names another logical unit.
    path.device = new_device(
        {.lun = info.lun, .transport = info.transport, .initiator = info.initiator, .target = info.target},
        path.device->space);
    path.set_protection(std::nullopt, 0);
  }
  path.device->info.identifier = identifier;
  path.device->identified_on = nexus;
  // Emulated devices may give all their LUNs one identifier, so the same LUN is looked for first.
  const std::string with_lun = identifier + '\0' + std::to_string(path.device->info.lun.bytes);
  const auto* known = by_identifier_.find(with_lun);
  if (known == nullptr) known = by_identifier_.find(identifier);
  if (known != nullptr && may_be_the_same(**known, *path.device)) {
    merge(path, *known);
  } else {
    announce(*path.device);
    by_identifier_.emplace(with_lun, path.device);
    by_identifier_.emplace(identifier, path.device);
    by_identifier_.trim(2 * limits::paths);
  }
  if (!path.name.empty()) by_path_name_.emplace(path.name, path.device);
}

void Devices::merge(Path& path, const std::shared_ptr<DeviceState>& known) {
  DeviceState& alias = *path.device;
  if (!alias.observed.format.empty()) known->observe_format(alias.observed);
  if (alias.control.ato) known->control = alias.control;
  if (alias.checks.guard) known->checks = alias.checks;
  if (alias.unit) ledger_.forget_everything();  // Its writes were recorded under another name.
  alias.info.same_as = known->info.id;
  announce(alias);
  path.device = known;
  path.format_changes_known = known->format_changes;
  path.mode_changes_known = known->mode_changes;
}

void Devices::set_kind(DeviceState& device, DeviceKind kind, bool is_certain) {
  if (!is_certain && device.info.kind != DeviceKind::unknown) return;
  if (std::exchange(device.info.kind, kind) != kind) announce(device);
}

void Devices::note_write(DeviceState& device) {
  if (std::exchange(device.was_written, true)) return;
  ++writers_;
  has_anonymous_writer_ |= device.info.identifier.empty();
}

UnitId Devices::disk_unit(DeviceState& device, const scsi::Format& format, bool carries_pi, Moment now) {
  warn_of_conflict(device, now);
  Unit unit = describe_disk(device, format, now);
  bool replaces_latest = false;
  if (device.unit && !device.unit->tape_method) {
    const scsi::Format latest = format_of(*device.unit);
    const scsi::Format wanted = format_of(unit);
    const bool says_less = !wanted.contradicts(latest) && latest.or_else(wanted) == latest;
    const bool says_more = !wanted.contradicts(latest) && wanted.or_else(latest) == wanted;
    // A unit under which PI was checked goes on saying where its format came from.
    const bool better_source = unit.source == Source::observed && device.unit->source == Source::inferred &&
                               !device.unit_has_checked_pi;
    if (says_less && (says_more ? !better_source : !carries_pi)) {
      device.unit_has_checked_pi |= carries_pi;
      return device.unit->id;
    }
    replaces_latest = says_more && (!device.unit_is_outdated || !device.unit_has_checked_pi);
  }
  device.unit_is_outdated = false;
  device.unit_has_checked_pi = carries_pi || (replaces_latest && device.unit_has_checked_pi);
  return list(device, unit, replaces_latest);
}

UnitId Devices::tape_unit(DeviceState& device, pi::TapeMethod method, Source source, FrameNumber learned_in) {
  if (device.unit && device.unit->tape_method == method) return device.unit->id;
  Unit unit{.tape_method = method, .source = source, .learned_in = learned_in, .basis = "the options"};
  if (source == Source::observed) unit.basis = "the Control Data Protection mode page";
  if (source == Source::inferred) unit.basis = "CRCs that verify";
  return list(device, unit, false);
}

UnitId Devices::list(DeviceState& device, Unit unit, bool replaces_latest) {
  unit.id = replaces_latest ? device.unit->id : unit_count_++;
  unit.device = device.info.id;
  unit.lun = device.info.lun;
  unit.transport = device.info.transport;
  device.unit = unit;
  sink_.on_unit(unit);
  return unit.id;
}

void Devices::warn_of_conflict(DeviceState& device, Moment now) {
  if (!device.user_format().contradicts(device.observed.format) ||
      std::exchange(device.reported.option_conflict, true)) {
    return;
  }
  sink_.on_warning(
      {WarningKind::format_conflict, now,
       fmt::format("The options make LUN {} \"{}\", but {} in frame {} shows \"{}\". The options win.",
                   device.info.lun.text(), device.declared_format().text(), device.observed.basis,
                   device.observed.frame, device.observed.format.text())});
}

}  // namespace t10pi::engine
