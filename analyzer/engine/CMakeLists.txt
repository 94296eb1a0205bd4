t10pi_library(engine
  SOURCES block_buffers.cpp block_task.cpp bookkeeper.cpp command_task.cpp control_task.cpp engine.cpp
    held_commands.cpp nvme_commands.cpp nvme_control_task.cpp nvme_namespaces.cpp options.cpp pending.cpp
    reporter.cpp scsi_commands.cpp tape_task.cpp upkeep.cpp
  USES t10pi_judge)
