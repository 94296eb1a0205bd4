# Objects, because nothing refers to the targets that they register.
add_library(t10pi_fuzz_targets OBJECT records.cpp scsi_targets.cpp seeds.cpp targets.cpp witness.cpp)
target_link_libraries(t10pi_fuzz_targets PUBLIC t10pi_test_recording t10pi_report)

# Each further target is in NAME_target.cpp. NAME_target.cmake links what else it needs.
set(fuzz_targets engine iscsi fcp scsi)
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_target.cpp)
foreach(source ${sources})
  string(REPLACE _target.cpp "" target ${source})
  list(APPEND fuzz_targets ${target})
  target_sources(t10pi_fuzz_targets PRIVATE ${source})
  include(${CMAKE_CURRENT_SOURCE_DIR}/${target}_target.cmake OPTIONAL)
endforeach()

t10pi_test(fuzz SOURCES replay_test.cpp USES t10pi_fuzz_targets)
target_compile_definitions(test_fuzz PRIVATE T10PI_REGRESSIONS="${CMAKE_CURRENT_SOURCE_DIR}/regressions")

# Every build compiles the entry point, so that it is linted; only clang can link it.
foreach(target ${fuzz_targets})
  if(T10PI_FUZZERS)
    add_executable(fuzz_${target} entry.cpp)
    target_link_options(fuzz_${target} PRIVATE -fsanitize=fuzzer)
  elseif(target STREQUAL engine)
    add_library(fuzz_${target} OBJECT entry.cpp)
  else()
    continue()
  endif()
  target_compile_definitions(fuzz_${target} PRIVATE T10PI_FUZZ_TARGET="${target}")
  target_link_libraries(fuzz_${target} PRIVATE t10pi_fuzz_targets)
endforeach()
