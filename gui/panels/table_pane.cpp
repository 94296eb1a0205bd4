#include "panels/table_pane.h"

#include <QBoxLayout>
#include <QLabel>
#include <QStackedWidget>
#include <QTabBar>

#include "panels/filter_bar.h"
#include "panels/table_view.h"
#include "panels/tables.h"
#include "state/session.h"
#include "style/text.h"
#include "style/theme.h"

namespace t10pi::gui {
namespace {

constexpr std::array page_names{"findings", "commands", "warnings"};
constexpr std::array capture_labels{"Findings", "Commands", "Capture warnings"};
constexpr std::array dump_labels{"Findings", "Stretches", "Warnings"};

}  // namespace

TablePane::TablePane(Session& session)
    : session_(session),
      tabs_(new QTabBar),
      count_(plain_label({}, true)),
      filter_(new FilterBar(session)),
      pages_(new QStackedWidget) {
  tables_ = {
      new TableView([this](Index item) { session_.select_finding(item); }),
      new TableView([this](Index item) { session_.select_command(item); }),
      new TableView([this](Index item) { session_.reveal(session_.store().warnings[item].seen.time); })};
  for (const Page page : {findings, commands, warnings}) {
    tables_[page]->setObjectName(page_names[page]);
    tables_[page]->setAccessibleName(capitalised(page_names[page]));
    pages_->addWidget(tables_[page]);
    tabs_->addTab({});
    if (page != warnings)
      connect(tables_[page], &TableView::doubleClicked, this, [this] { session_.zoom_to_selection(); });
  }
  tabs_->setObjectName("table_tabs");
  tabs_->setDrawBase(false);
  tabs_->setFocusPolicy(Qt::TabFocus);
  count_->setObjectName("row_count");

  auto* top = new QHBoxLayout;
  top->setContentsMargins(0, 0, 10, 0);
  top->addWidget(tabs_);
  top->addStretch();
  top->addWidget(count_);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->setSpacing(0);
  layout->addLayout(top);
  layout->addWidget(filter_);
  layout->addWidget(pages_, 1);

  connect(tabs_, &QTabBar::currentChanged, this, [this](int page) {
    pages_->setCurrentIndex(page);
    filter_->setVisible(page != warnings);
    show_counts();
  });
  connect(&session, &Session::capture_changed, this, [this] { show_capture(); });
  connect(&session, &Session::selection_changed, this, [this] { show_selection(); });
  connect(&session, &Session::filter_changed, this, [this] {
    for (const Page page : {findings, commands}) tables_[page]->items().set_filter(session_.filter());
    show_counts();
  });
}

void TablePane::show_page(Page page) {
  tabs_->setCurrentIndex(page);
  tables_[page]->setFocus();
}

void TablePane::edit_filter() {
  if (tabs_->currentIndex() == warnings) show_page(findings);
  filter_->setFocus(Qt::ShortcutFocusReason);
}

void TablePane::show_capture() {
  const CapturePointer& capture = session_.capture();
  tables_[findings]->set_table(findings_table(capture), tr("No findings."));
  tables_[commands]->set_table(commands_table(capture), tr("No commands."));
  tables_[warnings]->set_table(warnings_table(capture),
                               tr("No warnings about the capture or the transport."));
  for (const Page page : {findings, commands, warnings}) {
    const Table& table = tables_[page]->items().table();
    const QString label = (capture->store.is_dump() ? dump_labels : capture_labels)[page];
    tabs_->setTabText(page, QString("%1 (%2)").arg(label, grouped(table.size + table.unlisted)));
  }
  tabs_->setCurrentIndex(capture->store.findings.empty() ? commands : findings);
  show_counts();
}

void TablePane::show_selection() {
  tables_[findings]->show_item(session_.finding_index());
  tables_[commands]->show_item(session_.command_index());
}

void TablePane::show_counts() {
  const TableModel& items = tables_[static_cast<std::size_t>(tabs_->currentIndex())]->items();
  const auto shown = static_cast<std::size_t>(items.rowCount());
  QStringList parts;
  if (shown != items.table().size)
    parts << tr("%1 of %2 shown").arg(grouped(shown), grouped(items.table().size));
  if (items.table().unlisted != 0) parts << tr("%1 not listed").arg(grouped(items.table().unlisted));
  count_->setText(parts.join(", "));
}

}  // namespace t10pi::gui
