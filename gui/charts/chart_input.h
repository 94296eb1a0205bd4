#pragma once

#include <QObject>
#include <QRect>
#include <optional>

#include "state/session.h"

class QHelpEvent;
class QMouseEvent;
class QWheelEvent;

namespace t10pi::gui {

class LaneChart;

// Turns the mouse and the keys on a chart into zooming, panning and selection.
class ChartInput final : public QObject {
 public:
  ChartInput(Session& session, LaneChart& chart);

  [[nodiscard]] bool dragging() const { return drag_.has_value(); }
  // The columns that are being picked to zoom to; else null.
  [[nodiscard]] QRect picked_range() const;

 private:
  struct Drag {
    QPoint from;
    QPoint to;
    Span view;
    int scroll = 0;
    bool picks_range = false;
    bool moved = false;
  };

  bool eventFilter(QObject* watched, QEvent* event) override;
  void show_tool_tip(const QHelpEvent& event);
  void wheel(const QWheelEvent& event);
  void press(const QMouseEvent& event);
  void move(QPoint point);
  void release();
  bool select_at(QPoint point);
  bool press_key(int key);
  void step_command(bool forward);

  Session& session_;
  LaneChart& chart_;
  std::optional<Drag> drag_;
};

// The wheel zooms at the pointer; sideways, or with Shift, it pans.
void turn_wheel(Session& session, const QWheelEvent& event, double anchor);

}  // namespace t10pi::gui
