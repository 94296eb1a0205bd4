find_package(benchmark REQUIRED)
find_package(nlohmann_json REQUIRED)

add_executable(bench_generate disk_host.cpp generate.cpp workloads.cpp)
target_link_libraries(bench_generate PRIVATE t10pi_test_support PkgConfig::ISAL)
# Further workloads are in NAME_workloads.cpp. NAME_workloads.cmake links what else they need.
file(GLOB sources CONFIGURE_DEPENDS *_workloads.cpp)
foreach(source ${sources})
  target_sources(bench_generate PRIVATE ${source})
  cmake_path(REPLACE_EXTENSION source cmake)
  include(${source} OPTIONAL)
endforeach()

add_executable(bench_compare compare.cpp process.cpp)
target_include_directories(bench_compare PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(bench_compare PRIVATE fmt::fmt nlohmann_json::nlohmann_json)

add_executable(bench_crc crc.cpp)
target_link_libraries(bench_crc PRIVATE t10pi_pi t10pi_test_support benchmark::benchmark)

# Nothing is timed here: small captures show that the generator and t10pi agree on every workload.
add_test(NAME "bench: t10pi finds the faults that the generator plants"
  COMMAND bench_compare --check-only ${CMAKE_RUNTIME_OUTPUT_DIRECTORY} ${CMAKE_CURRENT_BINARY_DIR})
