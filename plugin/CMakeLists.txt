pkg_check_modules(WIRESHARK REQUIRED IMPORTED_TARGET wireshark)
find_library(WIRETAP_LIBRARY wiretap HINTS ${WIRESHARK_LIBDIR} REQUIRED)
pkg_get_variable(wireshark_prefix wireshark prefix)
pkg_get_variable(wireshark_plugins wireshark plugindir)
string(REGEX MATCH "^[0-9]+\\.[0-9]+" wireshark_release ${WIRESHARK_VERSION})

add_library(t10pi_plugin MODULE
  describe_command.cpp describe_frame.cpp describe_interval.cpp fields.cpp frame_numbers.cpp history.cpp
  interval_store.cpp outline.cpp plugin.cpp preferences.cpp session.cpp statistics.cpp trailer.cpp tree.cpp)
target_compile_definitions(t10pi_plugin PRIVATE T10PI_VERSION="${PROJECT_VERSION}")
target_link_libraries(t10pi_plugin PRIVATE t10pi_engine t10pi_report PkgConfig::WIRESHARK
  ${WIRETAP_LIBRARY})
target_link_options(t10pi_plugin PRIVATE LINKER:--no-undefined LINKER:--as-needed
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
# Laid out so that WIRESHARK_PLUGIN_DIR can name the build tree's plugins folder.
set_target_properties(t10pi_plugin PROPERTIES OUTPUT_NAME t10pi PREFIX "" WIRESHARK_SERIES ${wireshark_release}
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/plugins/${wireshark_release}/epan)

# Wireshark looks in two places: its own folder, and ~/.local/lib/wireshark. The prefix is known only when
# installing, so the choice is made then. A packager's staging folder ends in Wireshark's own prefix.
file(RELATIVE_PATH plugins_in_prefix ${wireshark_prefix} ${wireshark_plugins})
install(CODE "
  set(t10pi_prefix \"\${CMAKE_INSTALL_PREFIX}\")
  if(t10pi_prefix STREQUAL \"/usr/local\")
    set(CMAKE_INSTALL_PREFIX \"${wireshark_plugins}\")
  elseif(t10pi_prefix MATCHES \"${wireshark_prefix}$\")
    string(APPEND CMAKE_INSTALL_PREFIX \"/${plugins_in_prefix}\")
  else()
    string(APPEND CMAKE_INSTALL_PREFIX \"/lib/wireshark/plugins/${wireshark_release}\")
  endif()" COMPONENT plugin)
install(TARGETS t10pi_plugin LIBRARY DESTINATION epan COMPONENT plugin)
install(CODE "set(CMAKE_INSTALL_PREFIX \"\${t10pi_prefix}\")" COMPONENT plugin)
install(FILES t10pi.colorfilters DESTINATION ${CMAKE_INSTALL_DATADIR}/t10pi COMPONENT plugin)
