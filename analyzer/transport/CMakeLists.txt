t10pi_library(transport
  SOURCES
    fc_frame.cpp
    fc_mirror.cpp
    fcip.cpp
    fcp.cpp
    fcp_exchange.cpp
    iscsi_connection.cpp
    iscsi_framer.cpp
    iscsi_header.cpp
    iscsi_hunter.cpp
    iscsi_login.cpp
    iscsi_parser.cpp
    storage_stream.cpp
    transports.cpp
  USES t10pi_net)
