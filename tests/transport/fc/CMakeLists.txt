t10pi_test(fc SOURCES aborts_test.cpp fcp_test.cpp links_test.cpp USES t10pi_test_taps)
