#pragma once

#include "engine/block_task.h"
#include "engine/control_task.h"
#include "engine/nvme_namespaces.h"

namespace t10pi::engine {

// Decodes each NVMe command, and gives it to the task that understands it.
class NvmeCommands final : public CommandSet {
 public:
  NvmeCommands(const BlockTask::Services& for_blocks, const ControlTask::Services& for_control)
      : for_blocks_(for_blocks), for_control_(for_control), namespaces_(for_control.upkeep) {}

  std::unique_ptr<CommandTask> open(Opening opening) override;
  void close(std::unique_ptr<CommandTask> task, const transport::CommandEnd& end) override;

 private:
  const BlockTask::Services& for_blocks_;
  const ControlTask::Services& for_control_;
  NvmeNamespaces namespaces_;
};

}  // namespace t10pi::engine
