t10pi_library(compare
  SOURCES alignment.cpp bearings.cpp compare.cpp differences.cpp json.cpp keeper.cpp matcher.cpp pairing.cpp
    sighting.cpp text.cpp wording.cpp
  USES t10pi_scan t10pi_report)
target_link_libraries(t10pi_compare PRIVATE PkgConfig::ISAL)
