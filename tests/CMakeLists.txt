find_package(Catch2 REQUIRED)
include(Catch)

# The Catch2 executable test_<name>; ctest lists its cases as "<name>:<case>". Those of a SLOW one start
# first, so that none is left running alone at the end.
function(t10pi_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "SLOW" "" "SOURCES;USES")
  set(cost 0)
  if(arg_SLOW)
    set(cost 100)
  endif()
  add_executable(test_${name} ${arg_SOURCES})
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_compile_definitions(test_${name} PRIVATE T10PI_SAMPLES="${PROJECT_SOURCE_DIR}/samples")
  # Tests spend their time in the code under test; optimising them would double the build.
  target_compile_options(test_${name} PRIVATE -O0)
  target_link_libraries(test_${name} PRIVATE Catch2::Catch2WithMain ${arg_USES})
  # Catch2 2 succeeds when it is asked for a case that it lacks, as it is when CMake splits a name at a semicolon.
  catch_discover_tests(test_${name} TEST_PREFIX "${name}:"
    PROPERTIES COST ${cost} SKIP_REGULAR_EXPRESSION "SKIPPED:" FAIL_REGULAR_EXPRESSION "No test cases matched")
endfunction()

t10pi_add_folders(. EXCEPT plugin gui bench)
if(T10PI_PLUGIN)
  add_subdirectory(plugin)
endif()
if(T10PI_GUI)
  add_subdirectory(gui)
endif()
if(T10PI_BENCHMARKS)
  add_subdirectory(bench)
endif()
