find_package(Qt6 REQUIRED COMPONENTS Test)

add_library(t10pi_gui_workload STATIC workload.cpp)
target_link_libraries(t10pi_gui_workload PUBLIC t10pi_gui_model)

t10pi_test(gui_model SOURCES model_test.cpp USES t10pi_gui_workload)

t10pi_test(gui SOURCES driver.cpp files_test.cpp formats_test.cpp investigation_test.cpp window_test.cpp
  USES t10pi_gui t10pi_gui_workload t10pi_test_support Qt6::Test)
target_compile_definitions(test_gui PRIVATE
  T10PI_CLI="$<TARGET_FILE:t10pi>" T10PI_VIEWER="$<TARGET_FILE:t10pi-gui>")
add_dependencies(test_gui t10pi t10pi-gui)

if(T10PI_BENCHMARKS)
  add_executable(bench_gui benchmark.cpp)
  target_link_libraries(bench_gui PRIVATE t10pi_gui t10pi_gui_workload)
endif()
