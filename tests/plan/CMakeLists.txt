t10pi_test(plan SOURCES block_plan_test.cpp USES t10pi_plan)
