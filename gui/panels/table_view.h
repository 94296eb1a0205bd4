#pragma once

#include <QTableView>
#include <functional>

#include "panels/table_model.h"

namespace t10pi::gui {

// A table that fits its columns to its width and keeps its selection through sorting and filtering.
class TableView final : public QTableView {
 public:
  explicit TableView(std::function<void(Index)> on_chosen);

  [[nodiscard]] TableModel& items() const { return *model_; }
  void set_table(Table table, const QString& text_if_empty);
  void show_item(Index item);

 private:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void selectionChanged(const QItemSelection& selected, const QItemSelection& deselected) override;
  void measure_columns();
  void fit_columns();
  void sort_by_next_column(int step);

  TableModel* model_;
  std::function<void(Index)> on_chosen_;
  Index selected_ = no_index;
  QString text_if_empty_;
  std::vector<int> widths_;
};

}  // namespace t10pi::gui
