#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>

#include "base/lru_map.h"
#include "engine/upkeep.h"
#include "nvme/identify.h"

namespace t10pi::engine {

// What Identify has said of one namespace. Its format is pieced together from several replies.
struct NvmeNamespace {
  std::optional<nvme::Selection> selection;
  std::vector<std::optional<nvme::LbaFormat>> lba_formats;
  std::optional<nvme::NvmNamespaceData> pi_formats;
  bool has_blocks = true;
  std::uint64_t changes_heeded = 0;

  [[nodiscard]] pi::Format format() const;
};

// The namespaces that a command may reach.
struct NvmeScope {
  std::optional<std::string> subsystem;  // Empty if its name is not known.
  std::optional<std::uint32_t> nsid;     // Empty for all.

  static NvmeScope of(const transport::Nexus& nexus, Lun lun);
  [[nodiscard]] bool may_include(const transport::Nexus& nexus, Lun lun) const;
};

// One admin command can change namespaces that other paths lead to. Each hears of that when it is next used.
class NvmeNamespaces {
 public:
  explicit NvmeNamespaces(Upkeep& upkeep) : upkeep_(upkeep) {}

  // The record lasts until the next call.
  NvmeNamespace& of(const units::LogicalUnit& unit);
  // First distrusts the unit's format, if a change may have reached it.
  NvmeNamespace& bring_up_to_date(units::LogicalUnit& unit, const transport::Nexus& nexus, Lun lun);
  void distrust(units::LogicalUnit& unit, Moment when);
  // Returns how many changes there have been.
  std::uint64_t note_change(NvmeScope scope, Moment when);

  void note_format_scope(std::uint64_t nexus, nvme::FormatScope scope);
  // The widest, if the controller has not said.
  nvme::FormatScope format_scope(std::uint64_t nexus);

 private:
  struct Change {
    NvmeScope scope;
    Moment when;
  };

  Upkeep& upkeep_;
  LruMap<events::DeviceId, NvmeNamespace> namespaces_;
  LruMap<std::uint64_t, nvme::FormatScope> format_scopes_;  // By nexus.
  std::deque<Change> recent_changes_;                       // The newest first.
  std::uint64_t changes_ = 0;
};

}  // namespace t10pi::engine
