find_package(Threads REQUIRED)
pkg_check_modules(PCAP REQUIRED IMPORTED_TARGET libpcap)
pkg_check_modules(CODECS REQUIRED IMPORTED_TARGET libzstd liblz4)

t10pi_library(capture
  SOURCES byte_source.cpp decompress.cpp file_source.cpp frame_index.cpp output_file.cpp parts.cpp
    pcap_reader.cpp pcapng_section.cpp read_file.cpp reader.cpp spool.cpp writer.cpp
  USES t10pi_base)
target_link_libraries(t10pi_capture PRIVATE PkgConfig::PCAP PkgConfig::CODECS PkgConfig::ISAL Threads::Threads)

if(T10PI_WIRETAP)
  # libwiretap has no pkg-config file, and Wireshark's would bring in the dissectors.
  pkg_check_modules(GLIB REQUIRED IMPORTED_TARGET glib-2.0)
  find_path(WIRETAP_INCLUDE_DIR wiretap/wtap.h PATH_SUFFIXES wireshark REQUIRED)
  find_library(WIRETAP_LIBRARY wiretap REQUIRED)
  find_library(WSUTIL_LIBRARY wsutil REQUIRED)
  target_sources(t10pi_capture PRIVATE wiretap_reader.cpp)
  target_compile_definitions(t10pi_capture PRIVATE T10PI_WIRETAP)
  target_include_directories(t10pi_capture SYSTEM PRIVATE ${WIRETAP_INCLUDE_DIR})
  target_link_libraries(t10pi_capture PRIVATE ${WIRETAP_LIBRARY} ${WSUTIL_LIBRARY} PkgConfig::GLIB)
endif()
