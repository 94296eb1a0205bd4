t10pi_library(redact
  SOURCES evidence.cpp filler.cpp proof.cpp redact.cpp rewriter.cpp secret.cpp summary.cpp tap.cpp tuples.cpp
    user_data.cpp
    fields/nvme_fields.cpp fields/scsi_fields.cpp
    traffic/fc_speaker.cpp traffic/iscsi_speaker.cpp traffic/nvme_speaker.cpp traffic/pdu_stream.cpp
    traffic/roce_link.cpp traffic/srp_speaker.cpp traffic/traffic.cpp
  USES t10pi_scan t10pi_report)
