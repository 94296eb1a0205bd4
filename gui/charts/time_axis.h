#pragma once

#include <QPoint>
#include <QRect>
#include <QString>

#include "model/store.h"
#include "model/time_map.h"

class QPainter;

namespace t10pi::gui {

// The ruler above a chart, and what it marks across the lanes: ticks, folds and capture gaps.
struct TimeAxis {
  const Store& store;
  Scale scale;
  QRect ruler;
  int bottom = 0;  // Of the lanes.

  void paint_ruler(QPainter& painter) const;
  void paint_grid(QPainter& painter) const;
  void paint_gaps(QPainter& painter) const;
  [[nodiscard]] QString tool_tip(QPoint point) const;
};

}  // namespace t10pi::gui
