add_library(t10pi_test_scratch STATIC scratch.cpp)
target_link_libraries(t10pi_test_scratch PUBLIC t10pi_test_support)

t10pi_test(capture SOURCES output_test.cpp pcapng_test.cpp reader_test.cpp USES t10pi_capture t10pi_test_scratch)
target_compile_definitions(test_capture PRIVATE T10PI_HAS_WIRETAP=$<BOOL:${T10PI_WIRETAP}>)
