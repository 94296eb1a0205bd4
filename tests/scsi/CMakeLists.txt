t10pi_test(scsi SOURCES decoders_test.cpp USES t10pi_scsi)
