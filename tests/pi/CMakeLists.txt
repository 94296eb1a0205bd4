t10pi_test(pi SOURCES arithmetic_test.cpp cursor_test.cpp crc64_test.cpp rs_crc_test.cpp USES t10pi_pi t10pi_test_support)
