t10pi_test(check SOURCES checker_test.cpp USES t10pi_check t10pi_test_support)
