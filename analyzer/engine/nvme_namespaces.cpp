#include "engine/nvme_namespaces.h"

#include <algorithm>

#include "base/limits.h"

namespace t10pi::engine {
namespace {

template <typename Entry>
std::optional<Entry> listed_at(const std::vector<std::optional<Entry>>& list, std::size_t index) {
  return index < list.size() ? list[index] : std::nullopt;
}

}  // namespace

pi::Format NvmeNamespace::format() const {
  if (!selection) return {};
  pi::Format told{.type = selection->type};
  const auto sizes = listed_at(lba_formats, selection->index);
  const bool has_pi = selection->type != pi::ProtectionType::none;
  if (sizes && (!has_pi || sizes->metadata_length >= 8)) {
    told.block_length = sizes->block_length;
    told.metadata_length = sizes->metadata_length;
  }
  if (!has_pi) return told;

  told.pi_first = selection->pi_first;
  const bool has_room_for_wide_pi = told.metadata_length.value_or(16) >= 16;
  const auto shape = pi_formats ? listed_at(pi_formats->formats, selection->index) : std::nullopt;
  if (shape && (has_room_for_wide_pi || shape->guard_bits == 16)) {
    told.guard_bits = shape->guard_bits;
    told.storage_tag_bits = shape->storage_tag_bits;
  }
  return told;
}

NvmeScope NvmeScope::of(const transport::Nexus& nexus, Lun lun) {
  NvmeScope scope;
  if (nexus.named) scope.subsystem = nexus.target;
  if (lun.bytes != 0 && lun.bytes != nvme::Entry::all_namespaces) scope.nsid = lun.bytes;
  return scope;
}

bool NvmeScope::may_include(const transport::Nexus& nexus, Lun lun) const {
  return (!subsystem || !nexus.named || subsystem == nexus.target) && (!nsid || nsid == lun.bytes);
}

NvmeNamespace& NvmeNamespaces::of(const units::LogicalUnit& unit) {
  if (NvmeNamespace* known = namespaces_.find(unit.info.id)) return *known;
  namespaces_.trim(limits::paths - 1);
  return namespaces_.emplace(unit.info.id);
}

NvmeNamespace& NvmeNamespaces::bring_up_to_date(units::LogicalUnit& unit, const transport::Nexus& nexus,
                                                Lun lun) {
  NvmeNamespace& space = of(unit);
  const std::uint64_t unheeded = changes_ - std::exchange(space.changes_heeded, changes_);
  const std::size_t known = std::min<std::uint64_t>(unheeded, recent_changes_.size());
  for (std::size_t age = 0; age < known; ++age) {
    const Change& change = recent_changes_[age];
    // The oldest that is kept stands for those before it.
    if (!change.scope.may_include(nexus, lun) && (known == unheeded || age + 1 < known)) continue;
    distrust(unit, change.when);
    break;
  }
  return space;
}

void NvmeNamespaces::distrust(units::LogicalUnit& unit, Moment when) {
  of(unit).selection.reset();
  upkeep_.distrust_format(unit);
  unit.format_changed_at = std::max(unit.format_changed_at, when.order());
}

std::uint64_t NvmeNamespaces::note_change(NvmeScope scope, Moment when) {
  constexpr std::size_t most_changes_kept = 256;
  if (recent_changes_.size() == most_changes_kept) recent_changes_.pop_back();
  recent_changes_.push_front({std::move(scope), when});
  return ++changes_;
}

void NvmeNamespaces::note_format_scope(std::uint64_t nexus, nvme::FormatScope scope) {
  format_scopes_.emplace(nexus, scope);
  format_scopes_.trim(limits::connections);
}

nvme::FormatScope NvmeNamespaces::format_scope(std::uint64_t nexus) {
  const nvme::FormatScope* known = format_scopes_.find(nexus);
  return known != nullptr ? *known : nvme::FormatScope{.formats_all = true, .erases_all = true};
}

}  // namespace t10pi::engine
