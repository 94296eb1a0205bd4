find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets)
find_package(Threads REQUIRED)

# What the viewer keeps of a capture, and its indexes. It knows no Qt.
t10pi_library(gui_model
  SOURCES model/address_track.cpp model/capture.cpp model/chart_index.cpp model/filter.cpp
    model/interval_list.cpp model/rows.cpp model/store.cpp model/store_builder.cpp
    model/time_map.cpp model/track.cpp
  USES t10pi_dump t10pi_scan t10pi_report)
target_include_directories(t10pi_gui_model PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})

qt_wrap_cpp(state_moc state/job.h state/pair.h state/session.h)
t10pi_library(gui
  SOURCES
    style/symbols.cpp style/text.cpp style/theme.cpp
    state/job.cpp state/pair.cpp state/session.cpp state/settings.cpp ${state_moc}
    charts/chart_input.cpp charts/chart_pane.cpp charts/crowd.cpp charts/lane_chart.cpp
    charts/lba_chart.cpp charts/overview.cpp charts/time_axis.cpp charts/timeline.cpp
    panels/badge.cpp panels/cause_chips.cpp panels/filter_bar.cpp panels/table_model.cpp panels/table_pane.cpp
    panels/table_view.cpp panels/tables.cpp panels/verdict_header.cpp
    details/command_description.cpp details/details_pane.cpp details/hex_view.cpp
    details/history_view.cpp details/interval_description.cpp details/interval_strip.cpp details/shown_bytes.cpp
    pair/difference_view.cpp pair/pair_page.cpp
    window/exporter.cpp window/file_form.cpp window/format_dialog.cpp window/help.cpp window/main_window.cpp
    window/menus.cpp window/notice_page.cpp window/opening.cpp window/results_page.cpp
  USES t10pi_gui_model t10pi_capture t10pi_compare t10pi_redact Qt6::Widgets Threads::Threads)
target_compile_definitions(t10pi_gui PUBLIC QT_NO_KEYWORDS)
# Parsing Qt is most of the time that each file takes.
target_precompile_headers(t10pi_gui PRIVATE <QApplication> <QBoxLayout> <QKeyEvent> <QLabel> <QPainter> <QWidget>
  <algorithm> <functional> <memory> <span> <thread>)
# clang-tidy cannot use GCC's precompiled header, and would say so for every file.
target_compile_options(t10pi_gui PRIVATE -Wno-ignored-gch)

add_executable(t10pi-gui main.cpp)
target_link_libraries(t10pi-gui PRIVATE t10pi_gui)
target_compile_definitions(t10pi-gui PRIVATE T10PI_VERSION="${PROJECT_VERSION}")

install(TARGETS t10pi-gui COMPONENT gui)
install(FILES resources/t10pi-gui.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT gui)
install(FILES resources/t10pi-gui.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications COMPONENT gui)
install(FILES resources/t10pi-gui.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps
  COMPONENT gui)
