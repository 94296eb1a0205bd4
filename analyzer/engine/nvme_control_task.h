#pragma once

#include <vector>

#include "engine/control_task.h"
#include "engine/nvme_namespaces.h"
#include "nvme/opcode.h"

namespace t10pi::engine {

// An NVMe command that names no single range of blocks. It may tell or change a namespace's format, identity
// or contents.
class NvmeControlTask final : public CommandTask {
 public:
  NvmeControlTask(const Opening& opening, const ControlTask::Services& services, NvmeNamespaces& namespaces,
                  const nvme::Entry& entry, const nvme::Opcode& opcode);

  void begin() override;
  void note_completion(Bytes completion);
  void end(std::unique_ptr<CommandTask> self) override;

 private:
  void take_data(Direction direction, std::uint64_t offset, const Chunk& chunk) override;

  [[nodiscard]] bool changes_format() const { return opcode_.reach == nvme::Reach::contents_and_format; }
  [[nodiscard]] bool names_a_namespace() const {
    return NvmeScope::of(nexus_, command_.lun).nsid.has_value();
  }
  [[nodiscard]] bool was_refused() const { return evidence_.surely_failed() && evidence_.reply.refused(); }
  NvmeNamespace& own_namespace() { return namespaces_.bring_up_to_date(*path_->unit, nexus_, command_.lun); }

  void begin_format();
  void end_format();
  void tell_other_paths(Moment when);
  void forget_contents();
  void learn();
  void identify(const std::string& identifier);

  const ControlTask::Services& services_;
  NvmeNamespaces& namespaces_;
  transport::Nexus nexus_;
  nvme::Entry entry_;
  nvme::Opcode opcode_;
  NvmeScope scope_;
  bool reaches_all_contents_ = false;
  bool announces_change_ = false;
  std::vector<std::uint8_t> data_;  // From its start, as far as it came in order.
  ledger::Ledger::Access access_;
  // These two are set aside while the command may be changing them.
  units::DiskFormat::Learned format_before_;
  std::optional<nvme::Selection> selection_before_;
};

}  // namespace t10pi::engine
