t10pi_library(transport
  SOURCES
    fc/fcip.cpp
    fc/fcp.cpp
    fc/fcp_exchange.cpp
    fc/fibre_channel.cpp
    fc/frame.cpp
    fc/links.cpp
    fc/mirror.cpp
    fc/unwrapper.cpp
    iscsi/connection.cpp
    iscsi/conversation.cpp
    iscsi/digest_faults.cpp
    iscsi/framer.cpp
    iscsi/header.cpp
    iscsi/hunter.cpp
    iscsi/login.cpp
    iscsi/parser.cpp
    iscsi/resendable.cpp
    iscsi/scsi_pdus.cpp
    iscsi/sessions.cpp
    iscsi/task_management.cpp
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
