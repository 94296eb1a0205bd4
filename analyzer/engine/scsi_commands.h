#pragma once

#include "engine/block_task.h"
#include "engine/control_task.h"

namespace t10pi::engine {

// Decodes each SCSI command, and gives it to the task that understands it.
class ScsiCommands final : public CommandSet {
 public:
  ScsiCommands(const BlockTask::Services& for_blocks, const ControlTask::Services& for_control)
      : for_blocks_(for_blocks), for_control_(for_control) {}

  std::unique_ptr<CommandTask> open(Opening opening) override;
  void close(std::unique_ptr<CommandTask> task, const transport::CommandEnd& end) override;

 private:
  [[nodiscard]] std::unique_ptr<CommandTask> make_task(Opening opening, const scsi::Cdb& cdb) const;

  const BlockTask::Services& for_blocks_;
  const ControlTask::Services& for_control_;
};

}  // namespace t10pi::engine
