#include "panels/table_view.h"

#include <QApplication>
#include <QClipboard>
#include <QHeaderView>
#include <QKeyEvent>
#include <QPainter>
#include <QScrollBar>
#include <algorithm>
#include <numeric>

#include "style/theme.h"

namespace t10pi::gui {

TableView::TableView(std::function<void(Index)> on_chosen)
    : model_(new TableModel(this)), on_chosen_(std::move(on_chosen)) {
  setModel(model_);
  setFrameShape(QFrame::NoFrame);
  setShowGrid(false);
  setWordWrap(false);
  setAlternatingRowColors(true);
  setTabKeyNavigation(false);
  setSelectionBehavior(SelectRows);
  setSelectionMode(SingleSelection);
  setHorizontalScrollMode(ScrollPerPixel);
  setIconSize({14, 14});
  verticalHeader()->hide();
  verticalHeader()->setSectionResizeMode(QHeaderView::Fixed);
  verticalHeader()->setMinimumSectionSize(1);
  verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 8);
  horizontalHeader()->setHighlightSections(false);
  horizontalHeader()->setSortIndicator(-1, Qt::AscendingOrder);
  horizontalHeader()->setSortIndicatorClearable(true);
  setSortingEnabled(true);
  horizontalHeader()->setSortIndicatorShown(false);
  connect(model_, &TableModel::modelReset, this, [this] {
    fit_columns();
    show_item(selected_);
  });
}

void TableView::set_table(Table table, const QString& text_if_empty) {
  selected_ = no_index;
  text_if_empty_ = text_if_empty;
  widths_.clear();
  model_->set_table(std::move(table));
  horizontalHeader()->setSortIndicator(-1, Qt::AscendingOrder);
  measure_columns();
  fit_columns();
}

void TableView::show_item(Index item) {
  selected_ = item;
  const int row = item == no_index ? -1 : model_->row_of(item);
  if (row < 0) {
    selectionModel()->clear();
    return;
  }
  if (currentIndex().row() == row && selectionModel()->hasSelection()) return;
  const QModelIndex index = model_->index(row, 0);
  const bool in_view = viewport()->rect().contains(visualRect(index));
  setCurrentIndex(index);
  if (!in_view) scrollTo(index, PositionAtCenter);
}

void TableView::selectionChanged(const QItemSelection& selected, const QItemSelection& deselected) {
  QTableView::selectionChanged(selected, deselected);
  if (selected.isEmpty()) return;
  const Index item = model_->item(selected.front().top());
  if (std::exchange(selected_, item) != item) on_chosen_(item);
}

// From a sample of the rows, and the last, which has the longest numbers.
void TableView::measure_columns() {
  constexpr std::size_t sample = 300;
  const Table& table = model_->table();
  const QFontMetrics metrics = fontMetrics();
  for (const Column& column : table.columns) {
    int width = 0;
    for (std::size_t left = table.size; left != 0; left -= std::min(left, table.size / sample + 1)) {
      width = std::max(width, metrics.horizontalAdvance(column.text(static_cast<Index>(left - 1))));
    }
    if (widths_.empty()) width += iconSize().width() + 6;
    widths_.push_back(std::max(width, metrics.horizontalAdvance(column.title + " ↑")) + 15);
  }
}

void TableView::fit_columns() {
  if (widths_.empty()) return;
  const std::vector<Column>& columns = model_->table().columns;
  const int room = width() - verticalScrollBar()->sizeHint().width();
  std::vector<int> widths = widths_;
  const auto excess = [&] { return std::accumulate(widths.begin(), widths.end(), -room); };
  // A long text is cut a little before a column is given up.
  const auto widest = std::ranges::max_element(widths);
  const int give = std::max(0, *widest - room / 3);
  for (int spare = std::ranges::max(columns, {}, &Column::spare).spare; spare > 0 && excess() > give;
       --spare) {
    for (std::size_t at = 0; at < columns.size(); ++at) {
      if (columns[at].spare == spare) widths[at] = 0;
    }
  }
  *widest -= std::clamp(excess(), 0, give);

  int left = std::max(0, -excess() + (verticalScrollBar()->isVisibleTo(this) ? 0 : width() - room));
  auto sharing = static_cast<int>(std::ranges::count_if(widths, [](int each) { return each != 0; }));
  for (int column = 0; const int each : widths) {
    setColumnHidden(column, each == 0);
    if (each != 0) {
      const int share = left / sharing--;
      left -= share;
      setColumnWidth(column, each + share);
    }
    ++column;
  }
}

void TableView::resizeEvent(QResizeEvent* event) {
  QTableView::resizeEvent(event);
  if (event->size().width() != event->oldSize().width()) fit_columns();
}

void TableView::keyPressEvent(QKeyEvent* event) {
  const bool control = event->modifiers() == Qt::ControlModifier;
  if (event->matches(QKeySequence::Copy) && selected_ != no_index) {
    QStringList cells;
    for (const Column& column : model_->table().columns) cells << column.text(selected_);
    QApplication::clipboard()->setText(cells.join('\t'));
  } else if (control && (event->key() == Qt::Key_Left || event->key() == Qt::Key_Right)) {
    sort_by_next_column(event->key() == Qt::Key_Left ? -1 : 1);
  } else if (control && (event->key() == Qt::Key_Up || event->key() == Qt::Key_Down)) {
    sortByColumn(std::max(0, horizontalHeader()->sortIndicatorSection()),
                 event->key() == Qt::Key_Up ? Qt::AscendingOrder : Qt::DescendingOrder);
  } else if ((event->key() == Qt::Key_Home || event->key() == Qt::Key_End) && model_->rowCount() != 0) {
    selectRow(event->key() == Qt::Key_Home ? 0 : model_->rowCount() - 1);
  } else {
    QTableView::keyPressEvent(event);
  }
}

void TableView::sort_by_next_column(int step) {
  int column = horizontalHeader()->sortIndicatorSection() + step;
  while (column >= 0 && column < model_->columnCount() && isColumnHidden(column)) column += step;
  if (column >= -1 && column < model_->columnCount()) sortByColumn(column, Qt::AscendingOrder);
}

void TableView::paintEvent(QPaintEvent* event) {
  QTableView::paintEvent(event);
  if (model_->rowCount() != 0) return;
  QPainter painter(viewport());
  painter.setPen(colours().muted);
  painter.drawText(viewport()->rect(), Qt::AlignCenter,
                   model_->table().size == 0 ? text_if_empty_ : tr("Nothing matches the filter."));
}

}  // namespace t10pi::gui
