t10pi_test(report SOURCES collector_test.cpp safe_text_test.cpp verdict_test.cpp USES t10pi_report)
