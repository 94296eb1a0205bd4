#include "window/results_page.h"

#include <QBoxLayout>

#include "panels/verdict_header.h"

namespace t10pi::gui {

ResultsPage::ResultsPage(Session& session, const Settings& settings)
    : charts(new ChartPane(session)), tables(new TablePane(session)), details(new DetailsPane(session)) {
  rows_->addWidget(charts);
  rows_->addWidget(tables);
  columns_->addWidget(rows_);
  columns_->addWidget(details);
  columns_->setObjectName("columns");
  for (QSplitter* splitter : {rows_, columns_}) {
    splitter->setHandleWidth(1);
    splitter->setChildrenCollapsible(false);
  }
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->setSpacing(0);
  layout->addWidget(new VerdictHeader(session));
  layout->addWidget(columns_, 1);
  reset_layout();
  columns_->restoreState(settings.value("window/columns").toByteArray());
  rows_->restoreState(settings.value("window/rows").toByteArray());
}

// Sizes beyond the window's act as proportions.
void ResultsPage::reset_layout() {
  columns_->setSizes({6400, 3600});
  rows_->setSizes({5400, 4600});
}

void ResultsPage::save_layout(Settings& settings) const {
  settings.set("window/columns", columns_->saveState());
  settings.set("window/rows", rows_->saveState());
}

}  // namespace t10pi::gui
