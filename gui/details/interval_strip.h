#pragma once

#include <QWidget>

#include "state/session.h"

namespace t10pi::gui {

// The intervals of the selected command side by side. A click or an arrow key chooses one.
class IntervalStrip final : public QWidget {
 public:
  explicit IntervalStrip(Session& session);

 private:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;

  [[nodiscard]] std::span<const IntervalCell> cells() const;
  [[nodiscard]] QRect box_of(const IntervalCell& cell) const;
  void paint_cell(QPainter& painter, const IntervalCell& cell) const;

  Session& session_;
};

}  // namespace t10pi::gui
