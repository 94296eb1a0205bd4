add_library(t10pi_test_nvme STATIC blocks.cpp commands.cpp tcp_queue.cpp)
target_link_libraries(t10pi_test_nvme PUBLIC t10pi_test_support)
