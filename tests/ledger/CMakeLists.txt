t10pi_test(ledger SOURCES ledger_test.cpp USES t10pi_ledger)
