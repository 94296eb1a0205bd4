#pragma once

#include <QWidget>
#include <optional>

#include "state/session.h"

namespace t10pi::gui {

// The whole capture in a strip: how busy it was, where it went wrong, and which part the chart shows.
class Overview final : public QWidget {
 public:
  explicit Overview(Session& session);

 private:
  struct Drag {
    double from = 0;
    Span view;
    bool slides = false;  // Else it picks a new range.
  };

  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;

  [[nodiscard]] Scale scale() const;
  [[nodiscard]] QRectF window_area() const;
  void paint_activity(QPainter& painter) const;

  Session& session_;
  std::optional<Drag> drag_;
};

}  // namespace t10pi::gui
