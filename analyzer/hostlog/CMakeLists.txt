t10pi_library(hostlog
  SOURCES chronology.cpp disks.cpp event.cpp explanation.cpp joiner.cpp json.cpp messages.cpp next_steps.cpp
    pattern.cpp plain_text.cpp reader.cpp record.cpp scanner.cpp signatures.cpp text.cpp wire_match.cpp
  USES t10pi_capture t10pi_causes t10pi_report t10pi_scsi)
