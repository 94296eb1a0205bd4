t10pi_library(hostlog
  SOURCES disks.cpp event.cpp explanation.cpp joiner.cpp json.cpp next_steps.cpp reader.cpp record.cpp
    signatures.cpp text.cpp wire_match.cpp
    lines/chronology.cpp lines/messages.cpp lines/pattern.cpp lines/plain_text.cpp lines/scanner.cpp
  USES t10pi_capture t10pi_causes t10pi_report t10pi_scsi)
