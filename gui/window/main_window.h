#pragma once

#include <QMainWindow>
#include <functional>
#include <vector>

#include "window/exporter.h"

class QLabel;
class QSplitter;
class QStackedWidget;

namespace t10pi::gui {

class ChartPane;
class DetailsPane;
class NoticePage;
class Settings;
class TablePane;

class MainWindow final : public QMainWindow {
 public:
  // Both must outlive the window.
  MainWindow(Session& session, Settings& settings);

  // Several files are the consecutive parts of one capture.
  void open(const QStringList& files);

 private:
  // What an action needs before it is enabled.
  enum class Needs : std::uint8_t {
    nothing,
    file,
    report,
    report_of_file,
    commands,
    findings,
    selection,
    selection_in_file
  };

  struct Entry {
    const char* name = "";
    QString text;
    QList<QKeySequence> keys;
    Needs needs = Needs::nothing;
    std::function<void()> act;
  };

  void closeEvent(QCloseEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;

  QWidget* build_results();
  void restore_layout();
  void reset_layout();
  void browse();
  void open_unordered(QStringList files);
  void show_capture();
  void show_view();

  // In menus.cpp.
  void build_menus();
  QAction* add(QMenu& menu, const Entry& entry);
  void build_file_menu(QMenu& menu);
  void build_export_menu(QMenu& menu);
  void build_view_menu(QMenu& menu);
  void build_go_menu(QMenu& menu);
  void build_tool_bar();
  void list_recent(QMenu& menu);
  void enable_actions();
  [[nodiscard]] bool has(Needs needs) const;

  Session& session_;
  Settings& settings_;
  Exporter exporter_;
  QStackedWidget* pages_;
  NoticePage* notice_;
  ChartPane* charts_;
  TablePane* tables_;
  DetailsPane* details_;
  QSplitter* columns_;
  QSplitter* rows_;
  QLabel* status_;
  QLabel* range_;
  std::vector<std::pair<QAction*, Needs>> actions_;
};

}  // namespace t10pi::gui
