t10pi_library(net SOURCES endpoint.cpp packet.cpp tcp_connection.cpp tcp_table.cpp USES t10pi_base)
