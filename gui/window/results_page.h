#pragma once

#include <QSplitter>

#include "charts/chart_pane.h"
#include "details/details_pane.h"
#include "panels/table_pane.h"
#include "state/settings.h"

namespace t10pi::gui {

// The verdict, and under it the panes, whose sizes are remembered.
class ResultsPage final : public QWidget {
 public:
  ResultsPage(Session& session, const Settings& settings);

  void reset_layout();
  void save_layout(Settings& settings) const;

  ChartPane* const charts;
  TablePane* const tables;
  DetailsPane* const details;

 private:
  QSplitter* columns_ = new QSplitter(Qt::Horizontal);
  QSplitter* rows_ = new QSplitter(Qt::Vertical);
};

}  // namespace t10pi::gui
