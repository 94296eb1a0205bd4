t10pi_library(causes
  SOURCES cause.cpp diagnose.cpp guard_signatures.cpp patterns.cpp tag_signatures.cpp tape_signatures.cpp
    tuple_signatures.cpp
  USES t10pi_check)
