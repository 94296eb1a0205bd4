add_subdirectory(../support/nvme support)
add_subdirectory(engine)

t10pi_test(nvme SOURCES decoders_test.cpp USES t10pi_nvme t10pi_test_nvme)
