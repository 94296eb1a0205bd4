#pragma once

#include <QAbstractTableModel>
#include <functional>
#include <vector>

#include "model/filter.h"

namespace t10pi::gui {

struct Column {
  QString title;
  std::function<QString(Index)> text;
  std::function<std::uint64_t(Index)> key;  // To sort by.
  bool numeric = false;
  int spare = 0;  // Where room is short, columns with a higher number are hidden first. 0 is always shown.
};

// How to show one of a store's vectors, whose elements are the items.
struct Table {
  std::size_t size = 0;
  std::uint64_t unlisted = 0;
  std::vector<Column> columns;
  std::function<events::Result(Index)> result;  // For the symbol in the first column.
  std::function<bool(Index, const Filter&)> accepts;
  std::function<QString(Index)> tool_tip;
};

// Sorts and filters a vector of indexes. QSortFilterProxyModel takes seconds over a million rows.
class TableModel final : public QAbstractTableModel {
 public:
  using QAbstractTableModel::QAbstractTableModel;

  void set_table(Table table);
  void set_filter(const Filter& filter);
  [[nodiscard]] const Table& table() const { return table_; }
  [[nodiscard]] Index item(int row) const { return shown_.at(static_cast<std::size_t>(row)); }
  [[nodiscard]] int row_of(Index item) const;  // -1 if it is filtered out.

  [[nodiscard]] int rowCount(const QModelIndex& parent = {}) const override;
  [[nodiscard]] int columnCount(const QModelIndex& parent = {}) const override;
  [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override;
  [[nodiscard]] QVariant headerData(int section, Qt::Orientation orientation, int role) const override;
  // Equal items stay in the capture's order, which is also that of column -1.
  void sort(int column, Qt::SortOrder order) override;

 private:
  void restore_order();
  void choose_shown();

  Table table_;
  Filter filter_;
  int sort_column_ = -1;
  Qt::SortOrder sort_order_ = Qt::AscendingOrder;
  std::vector<Index> sorted_;
  std::vector<Index> shown_;
};

}  // namespace t10pi::gui
