add_library(t10pi_test_taps STATIC taps.cpp)
target_link_libraries(t10pi_test_taps PUBLIC t10pi_test_recording)

t10pi_test(net
  SOURCES checksum_test.cpp forms_test.cpp fragments_test.cpp tap_samples_test.cpp time_order_test.cpp
    unread_test.cpp
  USES t10pi_test_taps t10pi_capture)
