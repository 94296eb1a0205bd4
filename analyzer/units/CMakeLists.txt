t10pi_library(units
  SOURCES authorship.cpp catalogue.cpp disk_format.cpp format_inference.cpp format_override.cpp paths.cpp
    writers.cpp
  USES t10pi_ledger)
