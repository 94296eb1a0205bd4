#include "units/paths.h"

#include <fmt/core.h>

#include <utility>

#include "base/limits.h"

namespace t10pi::units {
namespace {

bool may_be_the_same(const LogicalUnit& one, const LogicalUnit& other) {
  const bool side_by_side = one.identified_on == other.identified_on && one.info.lun != other.info.lun;
  return !side_by_side && one.user == other.user &&
         !one.disk.observed().format.contradicts(other.disk.observed().format);
}

}  // namespace

std::shared_ptr<Path> Paths::find(const transport::Nexus& nexus, Lun lun, Moment now) {
  if (const auto* known = paths_.find({nexus.id, lun.bytes})) return *known;

  auto path = std::make_shared<Path>();
  const std::string unit_name = (nexus.named ? nexus.target : "") + '\0' + std::to_string(lun.bytes);
  // Without names, two connections between the same addresses may well lead to different targets.
  if (nexus.named) path->name = nexus.initiator + '\0' + unit_name;
  if (const auto* known = nexus.named ? by_path_name_.find(path->name) : nullptr) {
    path->unit = *known;
  } else {
    const auto* space = spaces_.find(unit_name);
    if (space == nullptr) space = &spaces_.emplace(unit_name, std::make_shared<Space>(++space_count_));
    path->unit = new_unit(
        {.lun = lun, .transport = nexus.protocol, .initiator = nexus.initiator, .target = nexus.target},
        *space);
    if (nexus.named) by_path_name_.emplace(path->name, path->unit);
  }
  path->changes_known = path->unit->changes;

  paths_.emplace({nexus.id, lun.bytes}, path);
  by_path_name_.trim(limits::paths);
  spaces_.trim(limits::paths);
  if (paths_.trim(limits::paths) && !std::exchange(warned_, true)) {
    sink_.on_warning(
        {WarningKind::limit_reached, now,
         fmt::format("The capture has more than {} pairs of a login and a LUN; what is known of those "
                     "idle the longest is forgotten.",
                     limits::paths)});
  }
  return path;
}

std::shared_ptr<LogicalUnit> Paths::new_unit(events::Device info, std::shared_ptr<Space> space) {
  info.id = unit_count_++;
  sink_.on_device(info);
  const FormatOverride user = overrides_(info.lun.number());
  return std::make_shared<LogicalUnit>(LogicalUnit{std::move(info), user, std::move(space)});
}

void Paths::identify(Path& path, std::uint64_t nexus, const std::string& identifier) {
  const events::Device& info = path.unit->info;
  if (info.identifier == identifier) return;
  if (!info.identifier.empty()) {  // The LUN now names another logical unit.
    path.unit = new_unit(
        {.lun = info.lun, .transport = info.transport, .initiator = info.initiator, .target = info.target},
        path.unit->space);
    path.tape = {};
  }
  path.unit->info.identifier = identifier;
  path.unit->identified_on = nexus;
  // Emulated devices may give all their LUNs one identifier, so the same LUN is looked for first.
  const std::string with_lun = identifier + '\0' + std::to_string(path.unit->info.lun.bytes);
  const auto* known = by_identifier_.find(with_lun);
  if (known == nullptr) known = by_identifier_.find(identifier);
  if (known != nullptr && may_be_the_same(**known, *path.unit)) {
    merge(path, *known);
  } else {
    sink_.on_device(path.unit->info);
    by_identifier_.emplace(with_lun, path.unit);
    by_identifier_.emplace(identifier, path.unit);
    by_identifier_.trim(2 * limits::paths);
  }
  if (!path.name.empty()) by_path_name_.emplace(path.name, path.unit);
}

void Paths::merge(Path& path, const std::shared_ptr<LogicalUnit>& known) {
  LogicalUnit& alias = *path.unit;
  if (!alias.disk.observed().format.empty()) known->observe_format(alias.disk.observed());
  if (alias.control.ato) known->control = alias.control;
  if (alias.checks.guard) known->checks = alias.checks;
  if (alias.listing.latest) ledger_.forget_everything();  // Its writes were recorded under another name.
  alias.info.same_as = known->info.id;
  sink_.on_device(alias.info);
  path.unit = known;
  path.changes_known = known->changes;
}

void Paths::set_kind(LogicalUnit& unit, events::DeviceKind kind, bool is_certain) {
  if (!is_certain && unit.info.kind != events::DeviceKind::unknown) return;
  if (std::exchange(unit.info.kind, kind) != kind) sink_.on_device(unit.info);
}

void Paths::set_supports_pi(LogicalUnit& unit, bool supports) {
  if (std::exchange(unit.info.supports_pi, supports) != supports) sink_.on_device(unit.info);
}

void Paths::note_write(LogicalUnit& unit) {
  if (std::exchange(unit.was_written, true)) return;
  ++writers_;
  has_anonymous_writer_ |= unit.info.identifier.empty();
}

}  // namespace t10pi::units
