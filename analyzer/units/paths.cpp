#include "units/paths.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/limits.h"

namespace t10pi::units {
namespace {

// A host that reconnects faster than this leaves nobody else the time to change the unit.
constexpr Nanoseconds longest_reconnect = 1'000'000'000;
constexpr std::size_t most_logins_per_unit = 256;

bool has_no_pi(const LogicalUnit& unit) {
  return unit.disk.observed().format.type == pi::ProtectionType::none;
}

bool may_be_the_same(const LogicalUnit& one, const LogicalUnit& other) {
  const bool side_by_side = one.identified_on == other.identified_on && one.info.lun != other.info.lun;
  pi::Format format = one.disk.observed().format;
  if (has_no_pi(one) || has_no_pi(other)) format.type.reset();  // PROT_EN may differ by port.
  return !side_by_side && one.user == other.user && !format.contradicts(other.disk.observed().format);
}

}  // namespace

std::shared_ptr<Path> Paths::find(const transport::Nexus& nexus, Lun lun, Moment now) {
  const auto* known = paths_.find({nexus.id, lun.bytes});
  std::shared_ptr<Path> path = known != nullptr ? *known : add(nexus, lun, now);
  path->last_seen = std::max(path->last_seen, now.time);
  if (std::exchange(path->holes_known, holes_) != holes_) path->tape.doubt();
  if (std::exchange(path->unit->holes_known, holes_) != holes_) path->unit->doubt_settings();
  return path;
}

std::shared_ptr<Path> Paths::add(const transport::Nexus& nexus, Lun lun, Moment now) {
  auto path = std::make_shared<Path>(Path{.nexus = nexus.id,
                                          .lun = lun,
                                          .port = nexus.target + '\0' + nexus.port,
                                          .first_seen = now,
                                          .holes_known = holes_});
  const std::string lun_name = '\0' + std::to_string(lun.bytes);
  // Without names, two connections between the same addresses may well lead to different targets.
  if (nexus.named) path->name = nexus.initiator + '\0' + path->port + lun_name;
  if (const auto* known = nexus.named ? by_path_name_.find(path->name) : nullptr) {
    lead_to(path, std::shared_ptr(*known));
  } else {
    const std::string space_name = (nexus.named ? nexus.target : "") + lun_name;
    const auto* space = spaces_.find(space_name);
    if (space == nullptr) space = &spaces_.emplace(space_name, std::make_shared<Space>(++space_count_));
    lead_to(
        path,
        new_unit(
            {.lun = lun, .transport = nexus.protocol, .initiator = nexus.initiator, .target = nexus.target},
            *space));
  }
  path->unit->may_be_several = is_nvme(nexus.protocol) && !nexus.named;
  sink_.on_login({nexus.id, nexus.initiator, nexus.target, nexus.port});

  paths_.emplace({nexus.id, lun.bytes}, path);
  by_path_name_.trim(limits::paths);
  spaces_.trim(limits::paths);
  if (paths_.trim(limits::paths) && !std::exchange(warned_, true)) {
    sink_.on_warning({WarningKind::limit_reached, now,
                      fmt::format("The capture has more than {} pairs of a login and a LUN; what is known of "
                                  "those idle the longest is forgotten.",
                                  limits::paths)});
  }
  return path;
}

std::shared_ptr<LogicalUnit> Paths::new_unit(events::Device info, std::shared_ptr<Space> space) {
  info.id = unit_count_++;
  sink_.on_device(info);
  const FormatOverride user = overrides_(info.lun.number());
  // Not make_shared: the weak pointer would keep the memory of a unit that is forgotten.
  // NOLINTNEXTLINE(modernize-make-shared)
  std::shared_ptr<LogicalUnit> unit(new LogicalUnit{std::move(info), user, std::move(space)});
  unit->holes_known = holes_;
  if (units_.size() < limits::paths) units_.push_back(unit);
  return unit;
}

// Also notes whether the unit had been left without a login.
void Paths::lead_to(const std::shared_ptr<Path>& path, const std::shared_ptr<LogicalUnit>& unit) {
  bool was_attended = unit->logins.empty();
  std::erase_if(unit->logins, [&](const std::weak_ptr<Path>& each) {
    const std::shared_ptr<Path> other = each.lock();
    if (!other || other->unit != unit) return true;
    const Nanoseconds* logout = logouts_.find(other->nexus);
    // A login under the same names may have replaced one whose end was not captured.
    const bool may_be_over = logout != nullptr || (!path->name.empty() && other->name == path->name);
    was_attended |= !may_be_over || elapsed({0, logout != nullptr ? *logout : other->last_seen},
                                            path->first_seen) <= longest_reconnect;
    return logout != nullptr;
  });
  if (!was_attended) unit->authorship.note_unattended(path->first_seen);
  if (unit->logins.size() == most_logins_per_unit) unit->logins.erase(unit->logins.begin());
  unit->logins.push_back(path);
  unit->authorship.note_captured_port(path->port);

  const bool lacked_pi = path->unit && path->lacks_pi();
  path->unit = unit;
  path->changes_known = unit->changes;
  path->lacked_pi_at = lacked_pi ? std::optional(unit->changes.formats) : std::nullopt;
  if (!path->name.empty()) by_path_name_.emplace(path->name, unit);
}

void Paths::identify(Path& path, std::uint64_t nexus, const std::string& identifier) {
  const events::Device info = path.unit->info;
  if (info.identifier == identifier) return;
  if (!info.identifier.empty()) {  // The LUN now names another logical unit.
    path.tape = {};
    path.lacked_pi_at.reset();
    const auto* owner = paths_.find({path.nexus, path.lun.bytes});
    if (owner == nullptr) return;
    lead_to(*owner, new_unit({.lun = path.lun,
                              .transport = info.transport,
                              .initiator = info.initiator,
                              .target = info.target},
                             path.unit->space));
  }
  const std::shared_ptr<LogicalUnit> unit = path.unit;
  unit->info.identifier = identifier;
  unit->identified_on = nexus;
  // Emulated devices may give all their LUNs one identifier, so the same LUN is looked for first.
  const std::string with_lun = identifier + '\0' + std::to_string(unit->info.lun.bytes);
  const auto* known = by_identifier_.find(with_lun);
  if (known == nullptr) known = by_identifier_.find(identifier);
  if (known != nullptr && may_be_the_same(**known, *unit)) return merge(unit, *known);
  sink_.on_device(unit->info);
  by_identifier_.emplace(with_lun, unit);
  by_identifier_.emplace(identifier, unit);
  by_identifier_.trim(2 * limits::paths);
}

// Every path to the alias moves, whichever of them gave the identifier.
void Paths::merge(const std::shared_ptr<LogicalUnit>& alias, const std::shared_ptr<LogicalUnit>& known) {
  const bool would_hide_pi =
      has_no_pi(*alias) && known->disk.observed().format.type > pi::ProtectionType::none;
  if (would_hide_pi) {
    known->disk.doubt();
  } else if (!alias->disk.observed().format.empty()) {
    known->observe_format(alias->disk.observed());
    known->format_shown_by = alias->format_shown_by;
  }
  if (alias->control.ato) known->control = alias->control;
  if (alias->checks.guard) known->checks = alias->checks;
  known->authorship.absorb(alias->authorship);
  if (alias->info.kind != events::DeviceKind::unknown) set_kind(*known, alias->info.kind, false);
  if (alias->listing.latest) ledger_.forget_everything();  // Its writes were recorded under another name.
  alias->info.same_as = known->info.id;
  sink_.on_device(alias->info);
  for (const std::weak_ptr<Path>& each : std::exchange(alias->logins, {})) {
    if (const std::shared_ptr<Path> path = each.lock(); path && path->unit == alias) lead_to(path, known);
  }
}

void Paths::set_kind(LogicalUnit& unit, events::DeviceKind kind, bool is_certain) {
  if (!is_certain && unit.info.kind != events::DeviceKind::unknown) return;
  if (std::exchange(unit.info.kind, kind) != kind) sink_.on_device(unit.info);
}

void Paths::set_supports_pi(LogicalUnit& unit, bool supports) {
  if (std::exchange(unit.info.supports_pi, supports) != supports) sink_.on_device(unit.info);
}

void Paths::on_logout(std::uint64_t nexus, Moment when) {
  logouts_.emplace(nexus, when.time);
  logouts_.trim(limits::paths);
}

}  // namespace t10pi::units
