target_link_libraries(t10pi_fuzz_targets PUBLIC t10pi_hostlog)
target_compile_definitions(t10pi_fuzz_targets PRIVATE T10PI_LOG_SAMPLES="${PROJECT_SOURCE_DIR}/samples/logs")
