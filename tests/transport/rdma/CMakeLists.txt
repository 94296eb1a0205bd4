add_subdirectory(../../support/rdma support)

t10pi_test(rdma
  SOURCES extract_test.cpp framings_test.cpp iser_test.cpp limits_test.cpp ordering_test.cpp pairing_test.cpp
    recordings_test.cpp srp_test.cpp
  USES t10pi_scan t10pi_test_rdma t10pi_test_recording t10pi_test_scratch)
