#pragma once

#include <QAbstractScrollArea>
#include <memory>

#include "state/session.h"

namespace t10pi::gui {

// The bytes of one interval. The data scrolls; the tuple or CRC stays in sight below it.
class HexView final : public QAbstractScrollArea {
 public:
  HexView();

  // `interval` lies in `readback`, and has bytes. Both may be null.
  void show_interval(std::shared_ptr<const Readback> readback, const scan::InspectedInterval* interval);
  [[nodiscard]] QSize minimumSizeHint() const override;
  [[nodiscard]] QSize sizeHint() const override { return minimumSizeHint(); }

 private:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;

  void lay_out();
  [[nodiscard]] int line_height() const { return fontMetrics().height() + 2; }
  [[nodiscard]] int footer_height() const { return 2 * line_height() + 8; }
  [[nodiscard]] QRectF cell(double column, double letters, int top) const;  // In letters of the fixed font.
  [[nodiscard]] QRectF byte_cell(std::size_t position, int top) const;
  [[nodiscard]] std::optional<std::size_t> suspect_byte() const;
  void paint_offset(QPainter& painter, std::size_t offset, int top) const;
  void paint_byte(QPainter& painter, const QRectF& box, std::size_t offset, const QString& label) const;
  void paint_trailer(QPainter& painter) const;

  std::shared_ptr<const Readback> readback_;
  const scan::InspectedInterval* interval_ = nullptr;
  int offset_digits_ = 4;
  std::size_t per_line_ = 16;
  bool shows_letters_ = false;
};

}  // namespace t10pi::gui
