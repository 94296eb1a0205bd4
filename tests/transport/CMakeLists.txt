t10pi_test(transport
  SOURCES cuts_test.cpp fcp_test.cpp forms_test.cpp holes_test.cpp iscsi_test.cpp late_start_test.cpp
    limits_test.cpp mixed_traffic_test.cpp samples_test.cpp tasks_test.cpp
  USES t10pi_test_recording)
