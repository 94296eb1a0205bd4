set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# A unity build compiles each target as one file.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
# A library need not wait for those that it uses.
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# The static libraries also go into the plugin, which must export nothing but its entry points.
# All targets get the same options, so that they can share a precompiled header.
add_compile_options(-fPIC -pthread)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# -O3 builds slower, and makes GCC 12 warn wrongly inside the standard library.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wsign-conversion -Wshadow -Wold-style-cast
  -Wnon-virtual-dtor -Woverloaded-virtual -Wimplicit-fallthrough
  # Designated initialisers leave fields at their defaults on purpose.
  -Wno-missing-field-initializers)
if(CMAKE_UNITY_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC takes each source file of a unity build for a header.
  add_compile_options(-Wno-subobject-linkage)
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  # From version 19, clang warns of a call inside libstdc++ 12's own stable_sort.
  include(CheckCXXSourceCompiles)
  set(CMAKE_REQUIRED_FLAGS -Werror=deprecated-declarations)
  check_cxx_source_compiles("#include <algorithm>\nint main(int n, char** v) { std::stable_sort(v, v + n); }"
    T10PI_STABLE_SORT_IS_QUIET)
  unset(CMAKE_REQUIRED_FLAGS)
  if(NOT T10PI_STABLE_SORT_IS_QUIET)
    add_compile_options(-Wno-deprecated-declarations)
  endif()
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  # The engine passes small structures about. GCC would clear them with an instruction that is slow to start,
  # and load two fields at once, which waits for the stores that have just set them.
  add_compile_options(-mmemset-strategy=libcall:-1:noalign -fno-tree-slp-vectorize)
endif()

set(T10PI_SANITIZE "" CACHE STRING "Value for -fsanitize=, such as address,undefined or thread")
if(T10PI_SANITIZE)
  add_compile_options(-fsanitize=${T10PI_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_definitions(_GLIBCXX_ASSERTIONS T10PI_SANITIZED)
  add_link_options(-fsanitize=${T10PI_SANITIZE})
endif()

# One folder of analyzer/ as the static library t10pi_<name>.
function(t10pi_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;USES")
  add_library(t10pi_${name} STATIC ${arg_SOURCES})
  target_include_directories(t10pi_${name} PUBLIC ${PROJECT_SOURCE_DIR}/analyzer)
  target_link_libraries(t10pi_${name} PUBLIC ${arg_USES})
endfunction()

# Adds each folder under `parent` that has a CMakeLists.txt. A target may use one that is defined later.
# Ninja starts its work in this order, so the folders that take longest should come FIRST.
function(t10pi_add_folders parent)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "FIRST;EXCEPT")
  get_filename_component(parent ${parent} ABSOLUTE)
  file(GLOB folders RELATIVE ${parent} ${parent}/*)
  list(PREPEND folders ${arg_FIRST})
  list(REMOVE_DUPLICATES folders)
  # The folders' times tell of a new one. A glob with CONFIGURE_DEPENDS would leave no build with nothing to do.
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${parent})
  foreach(folder IN LISTS folders)
    if(NOT EXISTS ${parent}/${folder}/CMakeLists.txt)
      set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${parent}/${folder})
    elseif(NOT folder IN_LIST arg_EXCEPT)
      add_subdirectory(${parent}/${folder})
    endif()
  endforeach()
endfunction()

# -O1 compiles sooner, and a newcomer waits for the first build.
function(t10pi_optimise_lightly)
  foreach(target IN LISTS ARGV)
    if(CMAKE_BUILD_TYPE STREQUAL Release AND TARGET ${target})
      target_compile_options(${target} PRIVATE -O1)
    endif()
  endforeach()
endfunction()
