#pragma once

#include <QWidget>
#include <array>

class QLabel;
class QStackedWidget;
class QTabBar;

namespace t10pi::gui {

class FilterBar;
class Session;
class TableView;

// The tables of findings, commands and warnings, under one filter.
class TablePane final : public QWidget {
 public:
  enum Page : std::uint8_t { findings, commands, warnings };

  explicit TablePane(Session& session);

  void show_page(Page page);
  void edit_filter();

 private:
  void show_capture();
  void show_selection();
  void show_counts();

  Session& session_;
  QTabBar* tabs_;
  QLabel* count_;
  FilterBar* filter_;
  QStackedWidget* pages_;
  std::array<TableView*, 3> tables_{};
};

}  // namespace t10pi::gui
