# What is installed beside the programs, and one Debian package for each front end.

install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT cli)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT cli)
install(FILES samples/README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/t10pi/samples COMPONENT cli)
foreach(sample iscsi-type1-clean iscsi-type1-faults iscsi-type2-faults iscsi-tape-crc32c-faults fcoe-type1-faults
    iscsi-middlebox-at-initiator iscsi-middlebox-at-target)
  install(FILES samples/${sample}.pcap samples/${sample}.expected.json
    DESTINATION ${CMAKE_INSTALL_DATADIR}/t10pi/samples COMPONENT cli)
endforeach()

# Dependencies on libraries are found by dpkg-shlibdeps.
macro(t10pi_package component package description)
  string(TOUPPER ${component} upper)
  list(APPEND CPACK_COMPONENTS_ALL ${component})
  set(CPACK_DEBIAN_${upper}_PACKAGE_NAME ${package})
  set(CPACK_DEBIAN_${upper}_DESCRIPTION "${description}")
  install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/${package} RENAME copyright
    COMPONENT ${component})
endmacro()

t10pi_package(cli t10pi "The command line. It reads a packet capture, checks the guards, tags and tape CRCs
in it, and explains each mismatch. With the manual and some samples.")
if(TARGET t10pi_plugin)
  t10pi_package(plugin t10pi-wireshark "The Wireshark plugin. It adds fields, display filters and expert items for
protection information to Wireshark and tshark.")
  # Wireshark loads only the plugins that were built for its own series, such as 4.4.
  get_target_property(series t10pi_plugin WIRESHARK_SERIES)
  set(CPACK_DEBIAN_PLUGIN_PACKAGE_DEPENDS "wireshark-common (>= ${series}), wireshark-common (<< ${series}.999)")
  set(CPACK_DEBIAN_PLUGIN_PACKAGE_RECOMMENDS "wireshark | tshark, t10pi")
endif()
if(TARGET t10pi-gui)
  t10pi_package(gui t10pi-gui "The viewer. It shows the commands of a capture and their faults on a timeline.")
  # Qt loads its platform plugins at run time, where dpkg-shlibdeps cannot see them.
  set(CPACK_DEBIAN_GUI_PACKAGE_DEPENDS qt6-qpa-plugins)
  set(CPACK_DEBIAN_GUI_PACKAGE_RECOMMENDS t10pi)
  set(CPACK_DEBIAN_GUI_PACKAGE_SUGGESTS wireshark)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "t10pi maintainers")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
