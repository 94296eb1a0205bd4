t10pi_library(events
  SOURCES
    command.cpp
    finding.cpp
    unit.cpp
  USES t10pi_causes t10pi_nvme t10pi_scsi t10pi_transport)
