t10pi_library(analysis SOURCES run.cpp USES t10pi_audit t10pi_capture)
