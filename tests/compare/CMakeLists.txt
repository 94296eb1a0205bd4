t10pi_test(compare SOURCES differences_test.cpp matching_test.cpp
  USES t10pi_compare t10pi_test_recording t10pi_test_scratch)
