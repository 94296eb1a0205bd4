t10pi_library(ledger
  SOURCES differences.cpp ledger.cpp recent.cpp write.cpp
  USES t10pi_events)
