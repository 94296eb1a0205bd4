t10pi_library(scan
  SOURCES cutter.cpp data_window.cpp extract.cpp frame_builder.cpp history.cpp inspect.cpp locate.cpp
    rereadable.cpp run.cpp sparse_bytes.cpp survey.cpp tcp_replay.cpp touch.cpp transfer.cpp
    index/command_index.cpp index/data_places.cpp index/shapes.cpp
  USES t10pi_engine t10pi_capture)
