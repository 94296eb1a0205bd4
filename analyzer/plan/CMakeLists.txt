t10pi_library(plan
  SOURCES block_plan.cpp tape_plan.cpp violations.cpp
  USES t10pi_units)
