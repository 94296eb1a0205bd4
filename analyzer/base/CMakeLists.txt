t10pi_library(base
  SOURCES crc32.cpp extent_map.cpp lun.cpp range_set.cpp recycling.cpp warning.cpp
  USES fmt::fmt PkgConfig::ISAL)
