t10pi_library(base SOURCES lun.cpp range_set.cpp warning.cpp USES fmt::fmt)
