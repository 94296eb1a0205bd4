t10pi_test(base SOURCES base_test.cpp USES t10pi_base)
