find_package(CLI11 REQUIRED)
find_package(Threads REQUIRED)

add_executable(t10pi
  blocks.cpp check.cpp commands.cpp compare.cpp log.cpp one_command.cpp redact.cpp
  main.cpp other_command.cpp output.cpp progress_bar.cpp report_outputs.cpp signals.cpp subcommands.cpp terminal.cpp
  options/arguments.cpp options/command_word.cpp options/common.cpp options/format_options.cpp options/help.cpp
  options/parser.cpp)
target_link_libraries(t10pi PRIVATE t10pi_compare t10pi_dump t10pi_hostlog t10pi_redact t10pi_report t10pi_scan
  CLI11::CLI11 Threads::Threads)
# It runs once, and optimising CLI11 takes longer than compiling the rest of the program.
set_source_files_properties(options/parser.cpp PROPERTIES
  COMPILE_OPTIONS -O0 COMPILE_DEFINITIONS T10PI_VERSION="${PROJECT_VERSION}")

install(TARGETS t10pi COMPONENT cli)
install(FILES t10pi.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT cli)
install(FILES completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME t10pi
  COMPONENT cli)
