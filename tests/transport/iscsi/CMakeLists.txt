t10pi_test(iscsi SOURCES iscsi_test.cpp late_start_test.cpp login_test.cpp recovery_test.cpp USES t10pi_test_recording)
