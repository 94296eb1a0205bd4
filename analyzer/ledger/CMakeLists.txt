t10pi_library(ledger
  SOURCES differences.cpp ledger.cpp
  USES t10pi_events)
