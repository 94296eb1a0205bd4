t10pi_library(judge
  SOURCES device.cpp evidence.cpp hindsight.cpp intervals.cpp lengths.cpp premises.cpp read_back.cpp
    remarks.cpp tape.cpp
  USES t10pi_plan)
