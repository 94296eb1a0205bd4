t10pi_test(judge SOURCES judge_test.cpp USES t10pi_judge)
