#pragma once

#include <QAbstractScrollArea>
#include <vector>

#include "charts/chart_input.h"
#include "charts/time_axis.h"
#include "state/session.h"

namespace t10pi::gui {

// A chart with time across and a lane for each unit. It draws the axis, each lane's heading and its pins;
// a subclass draws the commands.
class LaneChart : public QAbstractScrollArea {
 public:
  explicit LaneChart(Session& session);

  [[nodiscard]] Scale scale() const;
  [[nodiscard]] TimeAxis axis() const;
  [[nodiscard]] Index pick(QPoint point) const;  // The command that is drawn or pinned there, if any.
  [[nodiscard]] QString tool_tip(QPoint point) const;
  // Where a command is drawn in the viewport, and where its pin would be.
  [[nodiscard]] QPoint position_of(Index command) const;
  [[nodiscard]] QPoint pin_of(Index command) const;
  [[nodiscard]] QSize minimumSizeHint() const override;

 protected:
  // The part of a lane that a subclass draws in. It spans the viewport, gutter included.
  struct Plot {
    Index lane = 0;
    QRect area;
    Scale scale;
    Nanoseconds from = 0;  // The time in view.
    Nanoseconds to = 0;
  };

  struct Pin {
    Index command = 0;
    int x = 0;
  };

  [[nodiscard]] virtual int least_plot_height(Index lane) const = 0;
  [[nodiscard]] virtual int gutter() const = 0;
  virtual void paint_plot(QPainter& painter, const Plot& plot) const = 0;
  [[nodiscard]] virtual QRect box_of(const Plot& plot, Index command) const = 0;  // Null if it is not drawn.
  [[nodiscard]] virtual Index command_at(const Plot& plot, QPoint point) const = 0;

  [[nodiscard]] const Session& session() const { return session_; }
  [[nodiscard]] const Store& store() const { return session_.store(); }
  [[nodiscard]] const LaneIndex& index_of(Index lane) const { return session_.capture()->index.lanes[lane]; }
  // The commands that get a pin, the worst last. In a crowd, one stands for its column.
  [[nodiscard]] std::vector<Pin> pinned(const Plot& plot) const;
  // Far off screen, pixels would overflow an int.
  [[nodiscard]] static int pixel(const Scale& scale, double x);

  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;

 private:
  [[nodiscard]] int row_height() const { return fontMetrics().height() + 6; }
  [[nodiscard]] int pins_height(Index lane) const {
    return index_of(lane).flagged.empty() ? 2 : row_height() - 2;
  }
  [[nodiscard]] int flags_height(Index lane) const {
    return store().lanes[lane].format_changes.empty() ? 0 : fontMetrics().height() + 1;
  }
  [[nodiscard]] QRect lane_area(Index lane) const;
  [[nodiscard]] Plot plot_of(Index lane) const;
  [[nodiscard]] Index lane_at(int y) const;
  void lay_out();
  void show_selected_lane();

  void paint_heading(QPainter& painter, const Plot& plot) const;
  void paint_format_changes(QPainter& painter, const Plot& plot) const;
  void paint_pins(QPainter& painter, const Plot& plot) const;
  void paint_selection(QPainter& painter, const Plot& plot) const;

  static constexpr int pin_size = 14;

  Session& session_;
  std::vector<int> tops_{0};  // Of each lane, and the bottom of the last.
  ChartInput input_;
};

}  // namespace t10pi::gui
