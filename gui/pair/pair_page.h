#pragma once

#include <QWidget>

#include "state/session.h"

class QLabel;
class QTabBar;

namespace t10pi::gui {

class Badge;
class DifferenceView;
class TableView;

// What differs between the session's pair of captures.
class PairPage final : public QWidget {
 public:
  explicit PairPage(Session& session);

  // Switch between this page and the two captures, and so belong outside it.
  [[nodiscard]] QTabBar* tabs() const { return tabs_; }

 private:
  void paintEvent(QPaintEvent* event) override;
  void show_result();
  void show_tabs();
  void choose(Index item);
  void visit(compare::Point point);

  Session& session_;
  QTabBar* tabs_;
  Badge* badge_;
  QLabel* headline_;
  QLabel* conclusions_;
  TableView* table_;
  DifferenceView* difference_;
  Index chosen_ = no_index;
};

}  // namespace t10pi::gui
