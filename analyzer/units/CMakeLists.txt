t10pi_library(units
  SOURCES
    format_override.cpp
  USES t10pi_events)
