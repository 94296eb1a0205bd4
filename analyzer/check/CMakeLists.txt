t10pi_library(check
  SOURCES checker.cpp probe.cpp results.cpp tape_blocks.cpp
  USES t10pi_pi PkgConfig::XXHASH)
