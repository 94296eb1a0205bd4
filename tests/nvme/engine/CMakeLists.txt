t10pi_test(engine_nvme SOURCES checking_test.cpp format_test.cpp ledger_test.cpp samples_test.cpp
  USES t10pi_scan t10pi_test_nvme t10pi_test_recording t10pi_test_scratch nlohmann_json::nlohmann_json)
