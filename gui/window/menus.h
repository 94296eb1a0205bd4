#pragma once

#include <QKeySequence>
#include <functional>
#include <vector>

#include "window/exporter.h"

class QAction;
class QMenu;

namespace t10pi::gui {

class NoticePage;
class ResultsPage;
class Settings;

// A window's actions, in its menus and its tool bar. Each is enabled while the session has what it needs.
class Menus final : public QObject {
 public:
  Menus(Session& session, Settings& settings, QMainWindow& window, NoticePage& notice, ResultsPage& results);

 private:
  enum class Needs : std::uint8_t {
    nothing,
    file,
    format,  // A file whose format may be set.
    report,
    report_or_comparison,
    traffic_in_file,
    commands,
    findings,
    selection,
    frames,  // Of the selected command.
    frames_in_file,
    block
  };

  struct Entry {
    const char* name = "";
    QString text;
    QList<QKeySequence> keys;
    Needs needs = Needs::nothing;
    std::function<void()> act;
  };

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
  QMainWindow& window_;
  NoticePage& notice_;
  ResultsPage& results_;
  Exporter exporter_;
  std::vector<std::pair<QAction*, Needs>> actions_;
};

}  // namespace t10pi::gui
