t10pi_library(pi
  SOURCES crc64.cpp format.cpp guard.cpp interval_cursor.cpp rs_crc.cpp syndrome.cpp tape_crc.cpp
  USES t10pi_base)
