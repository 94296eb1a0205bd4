t10pi_test(scan SOURCES extract_test.cpp history_test.cpp index_test.cpp inspect_test.cpp run_test.cpp
  USES t10pi_scan t10pi_test_recording t10pi_test_scratch)
