t10pi_test(transport
  SOURCES cuts_test.cpp holes_test.cpp limits_test.cpp mixed_traffic_test.cpp samples_test.cpp tasks_test.cpp
  USES t10pi_test_recording)

# These folders add their own sources to the target, or have one of their own.
file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list ${lists})
  cmake_path(GET list PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
