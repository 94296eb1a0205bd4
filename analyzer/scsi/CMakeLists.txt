t10pi_library(scsi
  SOURCES block_command.cpp discovery.cpp fact.cpp format.cpp opcode.cpp parameter_list.cpp sense.cpp
    settings.cpp tape_command.cpp
  USES t10pi_block)
