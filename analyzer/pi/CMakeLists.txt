t10pi_library(pi
  SOURCES
    cause.cpp
    diagnose.cpp
    guard.cpp
    guard_signatures.cpp
    interval_cursor.cpp
    rs_crc.cpp
    syndrome.cpp
    tag_signatures.cpp
    tape_crc.cpp
    tape_signatures.cpp
  USES t10pi_base)
