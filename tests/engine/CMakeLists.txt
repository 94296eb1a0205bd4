t10pi_test(engine
  SOURCES block_commands_test.cpp causes_test.cpp checking_test.cpp compare_data_test.cpp
    events_test.cpp format_test.cpp identity_test.cpp inference_test.cpp ledger_test.cpp
    neighbours_test.cpp proof_test.cpp simulation_test.cpp tape_test.cpp verdicts_test.cpp
  USES t10pi_test_recording)
if(NOT T10PI_SANITIZE)
  t10pi_test(allocation SOURCES allocation_test.cpp USES t10pi_test_recording)
endif()
