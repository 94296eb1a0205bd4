t10pi_library(scan
  SOURCES cutter.cpp data_window.cpp extract.cpp inspect.cpp locate.cpp rereadable.cpp run.cpp survey.cpp
    tcp_replay.cpp
  USES t10pi_engine t10pi_capture)
