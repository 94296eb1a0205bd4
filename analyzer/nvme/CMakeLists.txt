t10pi_library(nvme SOURCES block_command.cpp identify.cpp opcode.cpp ranges.cpp status.cpp USES t10pi_block)
