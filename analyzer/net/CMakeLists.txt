t10pi_library(net
  SOURCES checksum.cpp endpoint.cpp fragments.cpp ip_layers.cpp link_layers.cpp packet.cpp slice_watch.cpp
    tcp_connection.cpp tcp_suspects.cpp tcp_table.cpp time_merger.cpp tunnels.cpp
  USES t10pi_base)
