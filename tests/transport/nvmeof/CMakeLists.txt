t10pi_test(nvmeof SOURCES listener_log.cpp queues_test.cpp rdma_test.cpp tcp_test.cpp
  USES t10pi_transport t10pi_test_nvme t10pi_test_rdma)
