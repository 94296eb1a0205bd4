t10pi_test(redact SOURCES filler_test.cpp findings_test.cpp leaks_test.cpp
  USES t10pi_redact t10pi_test_recording t10pi_test_scratch)
