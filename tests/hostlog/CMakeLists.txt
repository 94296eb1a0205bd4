t10pi_test(hostlog
  SOURCES causes_test.cpp joining_test.cpp messages_test.cpp pastes_test.cpp
  USES t10pi_hostlog)
