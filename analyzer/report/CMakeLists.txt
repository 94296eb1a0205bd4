find_package(nlohmann_json REQUIRED)

t10pi_library(report
  SOURCES collector.cpp command_table.cpp csv.cpp findings_text.cpp hex_dump.cpp inspection.cpp json.cpp junit.cpp
    listing.cpp page.cpp report.cpp safe_text.cpp selection.cpp text.cpp verdict.cpp wording.cpp writers.cpp
  USES t10pi_audit)
target_link_libraries(t10pi_report PRIVATE nlohmann_json::nlohmann_json)

install(FILES report.schema.json DESTINATION ${CMAKE_INSTALL_DATADIR}/t10pi COMPONENT cli)
