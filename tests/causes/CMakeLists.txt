t10pi_test(causes SOURCES cause_test.cpp patterns_test.cpp USES t10pi_causes)
