t10pi_test(cli
  SOURCES check_test.cpp compare_test.cpp evidence_test.cpp formats_test.cpp history_test.cpp inspect_test.cpp
    manual_test.cpp redact_test.cpp samples_test.cpp shell.cpp usage_test.cpp
  USES t10pi_test_support fmt::fmt)
add_dependencies(test_cli t10pi)
target_compile_definitions(test_cli PRIVATE
  T10PI_BIN="$<TARGET_FILE_DIR:t10pi>" T10PI_SOURCE="${PROJECT_SOURCE_DIR}" T10PI_VERSION="${PROJECT_VERSION}"
  T10PI_HAS_WIRETAP=$<BOOL:${T10PI_WIRETAP}>)
