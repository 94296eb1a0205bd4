#include "panels/table_model.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

#include "style/symbols.h"
#include "style/text.h"

namespace t10pi::gui {
namespace {

// A stable radix sort that skips the bits in which all keys agree: most columns have few values.
void sort_by_keys(std::vector<Index>& items, std::vector<std::uint64_t> keys) {
  if (std::ranges::is_sorted(keys)) return;
  constexpr unsigned digit_bits = 11;
  constexpr std::uint64_t digit_mask = (1U << digit_bits) - 1;
  std::uint64_t differing = 0;
  for (const std::uint64_t key : keys) differing |= key ^ keys.front();
  std::vector<Index> next_items(items.size());
  std::vector<std::uint64_t> next_keys(keys.size());
  while (differing != 0) {
    const int shift = std::countr_zero(differing);
    differing &= ~(digit_mask << shift);
    std::array<Index, digit_mask + 1> places{};
    for (const std::uint64_t key : keys) ++places[key >> shift & digit_mask];
    std::exclusive_scan(places.begin(), places.end(), places.begin(), Index{0});
    for (std::size_t from = 0; from < keys.size(); ++from) {
      const Index to = places[keys[from] >> shift & digit_mask]++;
      next_keys[to] = keys[from];
      next_items[to] = items[from];
    }
    keys.swap(next_keys);
    items.swap(next_items);
  }
}

QVariant alignment(const Column& column) {
  return static_cast<int>((column.numeric ? Qt::AlignRight : Qt::AlignLeft) | Qt::AlignVCenter);
}

}  // namespace

void TableModel::set_table(Table table) {
  beginResetModel();
  table_ = std::move(table);
  filter_ = {};
  sort_column_ = -1;
  restore_order();
  choose_shown();
  endResetModel();
}

void TableModel::set_filter(const Filter& filter) {
  if (filter == filter_) return;
  beginResetModel();
  filter_ = filter;
  choose_shown();
  endResetModel();
}

void TableModel::sort(int column, Qt::SortOrder order) {
  beginResetModel();
  restore_order();
  sort_column_ = column;
  sort_order_ = order;
  if (column >= 0 && column < columnCount()) {
    const auto& key = table_.columns[static_cast<std::size_t>(column)].key;
    const std::uint64_t flip = order == Qt::AscendingOrder ? 0 : ~std::uint64_t{0};
    std::vector<std::uint64_t> keys(table_.size);
    for (const Index item : sorted_) keys[item] = key(item) ^ flip;
    sort_by_keys(sorted_, std::move(keys));
  }
  choose_shown();
  endResetModel();
}

void TableModel::restore_order() {
  sorted_.resize(table_.size);
  std::iota(sorted_.begin(), sorted_.end(), Index{0});
}

void TableModel::choose_shown() {
  shown_ = sorted_;
  if (filter_ == Filter{}) return;
  // Judged in the store's order, which is far kinder to the cache than the sorted one.
  std::vector<std::uint8_t> accepted(table_.size);
  for (Index item = 0; item < table_.size; ++item) accepted[item] = table_.accepts(item, filter_) ? 1 : 0;
  std::erase_if(shown_, [&](Index item) { return accepted[item] == 0; });
}

int TableModel::row_of(Index item) const {
  const auto found = std::ranges::find(shown_, item);
  return found == shown_.end() ? -1 : static_cast<int>(found - shown_.begin());
}

int TableModel::rowCount(const QModelIndex& parent) const {
  return parent.isValid() ? 0 : static_cast<int>(shown_.size());
}

int TableModel::columnCount(const QModelIndex& parent) const {
  return parent.isValid() ? 0 : static_cast<int>(table_.columns.size());
}

QVariant TableModel::data(const QModelIndex& index, int role) const {
  if (!index.isValid()) return {};
  const Column& column = table_.columns[static_cast<std::size_t>(index.column())];
  switch (role) {
    case Qt::DisplayRole: return column.text(item(index.row()));
    case Qt::TextAlignmentRole: return alignment(column);
    case Qt::ToolTipRole: return as_tool_tip(table_.tool_tip(item(index.row())));
    case Qt::DecorationRole:
      return index.column() == 0 ? symbol_icon(table_.result(item(index.row()))) : QVariant();
    default: return {};
  }
}

QVariant TableModel::headerData(int section, Qt::Orientation orientation, int role) const {
  if (orientation != Qt::Horizontal || section < 0 || section >= columnCount()) return {};
  const Column& column = table_.columns[static_cast<std::size_t>(section)];
  // The style's own arrow would cover a title that is aligned right.
  if (role == Qt::DisplayRole && section == sort_column_)
    return column.title + (sort_order_ == Qt::AscendingOrder ? " ↑" : " ↓");
  if (role == Qt::DisplayRole || role == Qt::AccessibleTextRole) return column.title;
  return role == Qt::TextAlignmentRole ? alignment(column) : QVariant();
}

}  // namespace t10pi::gui
