t10pi_library(check
  SOURCES checker.cpp probe.cpp results.cpp tape_blocks.cpp
  USES t10pi_pi PkgConfig::XXHASH)

# Some builds of the library can choose the widest vectors that the processor has.
include(CheckCXXSymbolExists)
set(CMAKE_REQUIRED_LIBRARIES PkgConfig::XXHASH)
check_cxx_symbol_exists(XXH3_64bits_dispatch xxh_x86dispatch.h T10PI_XXHASH_DISPATCHES)
if(T10PI_XXHASH_DISPATCHES)
  target_compile_definitions(t10pi_check PRIVATE T10PI_XXHASH_DISPATCHES)
endif()
