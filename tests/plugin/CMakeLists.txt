find_package(nlohmann_json REQUIRED)

t10pi_test(plugin SLOW
  SOURCES sandbox.cpp pdml.cpp results.cpp
    display_test.cpp install_test.cpp nvme_test.cpp passes_test.cpp preferences_test.cpp samples_test.cpp
  USES t10pi_test_support nlohmann_json::nlohmann_json)
target_compile_definitions(test_plugin PRIVATE
  T10PI_PROGRAM="$<TARGET_FILE:t10pi>"
  T10PI_PLUGIN_TREE="${PROJECT_BINARY_DIR}/plugins"
  T10PI_PLUGIN_BUILD="${PROJECT_BINARY_DIR}/plugin"
  T10PI_COLOUR_RULE="${PROJECT_SOURCE_DIR}/plugin/t10pi.colorfilters"
  T10PI_CMAKE="${CMAKE_COMMAND}")
add_dependencies(test_plugin t10pi t10pi_plugin)
