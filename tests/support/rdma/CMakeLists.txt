add_library(t10pi_test_rdma STATIC framing.cpp ib_link.cpp iser.cpp iwarp_link.cpp link.cpp srp.cpp)
target_link_libraries(t10pi_test_rdma PUBLIC t10pi_test_support)
