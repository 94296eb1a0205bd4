t10pi_library(transport
  SOURCES
    fc/fcip.cpp
    fc/fcp.cpp
    fc/fcp_exchange.cpp
    fc/fibre_channel.cpp
    fc/frame.cpp
    fc/mirror.cpp
    iscsi/connection.cpp
    iscsi/conversation.cpp
    iscsi/framer.cpp
    iscsi/header.cpp
    iscsi/hunter.cpp
    iscsi/login.cpp
    iscsi/parser.cpp
    storage_stream.cpp
    transports.cpp
    unread_frames.cpp
  USES t10pi_net)

# These folders add their own sources to the target.
file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list ${lists})
  cmake_path(GET list PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
