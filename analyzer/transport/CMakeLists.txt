t10pi_library(transport
  SOURCES
    fc/fcip.cpp
    fc/fcp.cpp
    fc/fcp_exchange.cpp
    fc/frame.cpp
    fc/mirror.cpp
    iscsi/connection.cpp
    iscsi/framer.cpp
    iscsi/header.cpp
    iscsi/hunter.cpp
    iscsi/login.cpp
    iscsi/parser.cpp
    storage_stream.cpp
    transports.cpp
  USES t10pi_net)
