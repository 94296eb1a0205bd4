t10pi_library(block
  SOURCES request.cpp
  USES t10pi_pi)
