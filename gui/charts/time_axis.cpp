#include "charts/time_axis.h"

#include <QPainter>
#include <algorithm>
#include <cmath>
#include <vector>

#include "style/text.h"
#include "style/theme.h"

namespace t10pi::gui {
namespace {

struct Tick {
  int x = 0;
  QString label;
};

// Calls visit(fold, its columns) for each fold in view.
template <typename Visit>
void for_each_fold(const Scale& scale, Visit visit) {
  for (const TimeMap::Fold& fold : scale.map->folds()) {
    const double left = std::max(scale.x_of_position(fold.position), scale.left);
    const double right = std::min(scale.x_of_position(fold.position + scale.map->fold_width()), scale.right);
    if (left < right) visit(fold, QRectF(left, 0, right - left, 0));
  }
}

bool shows_folds(const Scale& scale) {
  bool any = false;
  for_each_fold(scale, [&](const TimeMap::Fold& /*fold*/, const QRectF& /*columns*/) { any = true; });
  return any;
}

std::vector<Tick> address_ticks(const Scale& scale, std::uint64_t base, const QFontMetrics& metrics) {
  const auto block_at = [&](double x) {
    return std::max<Nanoseconds>(scale.time_at(x), 0) / Store::block_time;
  };
  const auto label = [&](Nanoseconds block) {
    return QString::number(base + static_cast<std::uint64_t>(block));
  };
  const int room = metrics.horizontalAdvance(label(block_at(scale.right))) + 40;
  const auto step = static_cast<Nanoseconds>(round_step(room * scale.per_pixel() / Store::block_time));
  std::vector<Tick> ticks;
  for (Nanoseconds block = block_at(scale.left) / step * step; block <= block_at(scale.right);
       block += step) {
    if (const double x = scale.x_of(block * Store::block_time); x >= scale.left)
      ticks.push_back({static_cast<int>(x), label(block)});
  }
  return ticks;
}

std::vector<Tick> ticks_of(const TimeAxis& axis, const QFontMetrics& metrics) {
  if (axis.store.dump_base) return address_ticks(axis.scale, *axis.store.dump_base, metrics);
  const Scale& scale = axis.scale;
  const Nanoseconds origin = axis.store.origin;
  const auto decimals_for = [](double step) {
    return std::clamp(9 - static_cast<int>(std::log10(step) + 1e-9), 0, 9);
  };
  // Between folds, round times are rare; a finer step finds one in each stretch.
  const double fineness = shows_folds(scale) ? 0.2 : 1;
  const QString longest = seconds(scale.time_at(scale.right) - origin,
                                  decimals_for(round_step(fineness * 50 * scale.per_pixel())));
  const int widest = metrics.horizontalAdvance(longest) + (fineness < 1 ? 24 : 0);
  const auto step = static_cast<Nanoseconds>(round_step(fineness * (widest + 16) * scale.per_pixel()));
  const int decimals = decimals_for(static_cast<double>(step));

  // Each tick is the first round time that leaves room for the label before it, and lies in no fold.
  std::vector<Tick> ticks;
  const std::span<const TimeMap::Fold> folds = scale.map->folds();
  for (double x = scale.left; x < scale.right;) {
    const Nanoseconds from = std::max<Nanoseconds>(scale.time_at(x) - origin, 0);
    const Nanoseconds time = origin + (from + step - 1) / step * step;
    const auto fold = std::ranges::upper_bound(folds, time, {}, &TimeMap::Fold::to);
    if (fold != folds.end() && fold->from < time) {
      x = std::max(x + 1, scale.x_of(fold->to));
      continue;
    }
    x = std::max(x, scale.x_of(time));
    if (x < scale.right) ticks.push_back({static_cast<int>(x), seconds(time - origin, decimals)});
    x += widest + 12;
  }
  return ticks;
}

// The columns from the first to the last of some gaps that are too close to tell apart.
struct GapRun {
  double left = 0;
  double right = 0;
};

std::vector<GapRun> gap_runs(std::span<const Nanoseconds> gaps, const Scale& scale) {
  constexpr double least_apart = 9;
  std::vector<GapRun> runs;
  auto gap = std::ranges::lower_bound(gaps, scale.time_at(scale.left));
  while (gap != gaps.end() && scale.x_of(*gap) <= scale.right) {
    const double x = std::floor(scale.x_of(*gap)) + 0.5;
    if (runs.empty() || x - runs.back().right >= least_apart) runs.push_back({x, x});
    runs.back().right = x;
    gap = std::lower_bound(std::next(gap), gaps.end(), scale.time_at(x + 1));
  }
  return runs;
}

}  // namespace

void TimeAxis::paint_ruler(QPainter& painter) const {
  painter.fillRect(ruler, colours().base);
  painter.fillRect(QRect(ruler.left(), ruler.bottom(), ruler.width(), 1), colours().line);
  const QFontMetrics metrics = painter.fontMetrics();
  painter.setPen(colours().muted);
  for (const Tick& tick : ticks_of(*this, metrics)) {
    painter.fillRect(QRect(tick.x, ruler.top() + 5, 1, ruler.height() - 5), colours().line);
    const QRect box(tick.x + 4, ruler.top(), metrics.horizontalAdvance(tick.label) + 1, ruler.height() - 3);
    if (box.right() < ruler.right()) painter.drawText(box, Qt::AlignVCenter, tick.label);
  }
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing);
  for_each_fold(scale, [&](const TimeMap::Fold& /*fold*/, const QRectF& columns) {
    if (columns.width() < 7) return;
    for (const double x : {columns.center().x() - 1.5, columns.center().x() + 1.5}) {
      painter.drawLine(QLineF(x - 1, ruler.bottom() + 1, x + 1, ruler.bottom() - 4));
    }
  });
  painter.restore();
}

void TimeAxis::paint_grid(QPainter& painter) const {
  const int top = ruler.bottom() + 1;
  const QColor shade = colours().tint(colours().muted, 0.07F);
  painter.setPen(colours().muted);
  for_each_fold(scale, [&](const TimeMap::Fold& fold, QRectF area) {
    area.setTop(top);
    area.setBottom(bottom);
    painter.fillRect(area.toRect(), shade);
    if (area.width() < 70) return;
    const QString label = duration(fold.to - fold.from) + "\nfolded";
    painter.drawText(area, Qt::AlignCenter, label);
  });
  if (shows_folds(scale)) return;
  const QColor faint = colours().tint(colours().line, 0.5F);
  for (const Tick& tick : ticks_of(*this, painter.fontMetrics()))
    painter.fillRect(QRect(tick.x, top, 1, bottom - top), faint);
}

// Many gaps are a band on the ruler. Only while they are few does each get a line across the lanes.
void TimeAxis::paint_gaps(QPainter& painter) const {
  constexpr std::size_t most_lines = 8;
  constexpr double widest_point = 4;
  const std::vector<GapRun> runs = gap_runs(store.gaps, scale);
  const double y = ruler.bottom();
  painter.save();
  for (const auto& [left, right] : runs) {
    if (runs.size() > most_lines || right - left > widest_point) {
      painter.fillRect(QRectF(left - 1.5, y - 2, right - left + 3, 3).toRect(), colours().warning);
      continue;
    }
    painter.setRenderHint(QPainter::Antialiasing, false);
    painter.setPen(QPen(colours().warning, 1, Qt::DotLine));
    painter.drawLine(QLineF(left, y, left, bottom));
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(Qt::NoPen);
    painter.setBrush(colours().warning);
    painter.drawPolygon(QPolygonF({{left - 4, y - 4}, {left + 4, y - 4}, {left, y + 3}}));
  }
  painter.restore();
}

QString TimeAxis::tool_tip(QPoint point) const {
  const auto first = std::ranges::lower_bound(store.gaps, scale.time_at(point.x() - 4));
  const auto gaps = std::upper_bound(first, store.gaps.end(), scale.time_at(point.x() + 5)) - first;
  if (gaps != 0) {
    return QString("The capture has %1 at %2.\nThe table of capture warnings says what was lost.")
        .arg(counted(static_cast<std::uint64_t>(gaps), "gap"), seconds(*first - store.origin));
  }
  QString tip;
  for_each_fold(scale, [&](const TimeMap::Fold& fold, const QRectF& columns) {
    if (point.x() < columns.left() || point.x() > columns.right()) return;
    tip = QString("No command starts for %1; the axis is folded here.").arg(duration(fold.to - fold.from));
  });
  return tip;
}

}  // namespace t10pi::gui
