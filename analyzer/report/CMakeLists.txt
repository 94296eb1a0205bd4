find_package(nlohmann_json REQUIRED)

t10pi_library(report
  SOURCES collector.cpp command_table.cpp csv.cpp emptiness.cpp json.cpp junit.cpp listing.cpp
    pattern_survey.cpp report.cpp safe_text.cpp
    verdict.cpp wording.cpp writers.cpp
    text/findings_text.cpp text/hex_dump.cpp text/inspection.cpp text/page.cpp text/selection.cpp text/text.cpp
  USES t10pi_engine)
target_link_libraries(t10pi_report PRIVATE nlohmann_json::nlohmann_json)

install(FILES report.schema.json DESTINATION ${CMAKE_INSTALL_DATADIR}/t10pi COMPONENT cli)
