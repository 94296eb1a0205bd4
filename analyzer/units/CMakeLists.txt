t10pi_library(units
  SOURCES catalogue.cpp disk_format.cpp format_inference.cpp format_override.cpp paths.cpp
  USES t10pi_ledger)
