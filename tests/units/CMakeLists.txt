t10pi_test(units SOURCES units_test.cpp USES t10pi_units)
