t10pi_test(dump
  SOURCES checking_test.cpp geometry_test.cpp
  USES t10pi_dump t10pi_test_support)
