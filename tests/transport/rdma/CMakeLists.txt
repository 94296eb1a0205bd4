add_subdirectory(../../support/rdma support)
