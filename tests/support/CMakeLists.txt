pkg_check_modules(TEST_PCAP REQUIRED IMPORTED_TARGET libpcap)

# Builds captures, and shares no code with the engine.
add_library(t10pi_test_support STATIC
  buffer.cpp cdb.cpp commands.cpp crc.cpp exchange.cpp payload.cpp rig.cpp session.cpp
  frames/dissect.cpp frames/fcp.cpp frames/headers.cpp frames/iscsi.cpp frames/pcap_file.cpp frames/rewrite.cpp
  frames/tcp.cpp)
target_include_directories(t10pi_test_support PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_compile_definitions(t10pi_test_support PRIVATE T10PI_SAMPLES="${PROJECT_SOURCE_DIR}/samples")
target_link_libraries(t10pi_test_support PRIVATE PkgConfig::TEST_PCAP)

# Runs them through the engine.
add_library(t10pi_test_recording STATIC recording.cpp summary.cpp)
target_link_libraries(t10pi_test_recording PUBLIC t10pi_test_support t10pi_engine)

t10pi_test(support SOURCES reference_test.cpp USES t10pi_test_support)
