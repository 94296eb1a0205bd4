t10pi_library(dump
  SOURCES disk_stretch.cpp files.cpp geometry.cpp inspect.cpp layout_search.cpp recognise.cpp report.cpp run.cpp source.cpp
    stretches.cpp tag_search.cpp tape_search.cpp tape_stretch.cpp
  USES t10pi_capture t10pi_report)
