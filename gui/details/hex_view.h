#pragma once

#include <QAbstractScrollArea>

#include "details/shown_bytes.h"

namespace t10pi::gui {

// Bytes in hexadecimal. Data and metadata scroll; the tuple or CRC stays in sight below them.
class HexView final : public QAbstractScrollArea {
 public:
  HexView();

  void show_bytes(ShownBytes shown);
  [[nodiscard]] QSize minimumSizeHint() const override;
  [[nodiscard]] QSize sizeHint() const override { return minimumSizeHint(); }

 private:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;

  void lay_out();
  [[nodiscard]] int line_height() const { return fontMetrics().height() + 2; }
  [[nodiscard]] int lines_for(std::size_t bytes) const {
    return static_cast<int>((bytes + per_line_ - 1) / per_line_);
  }
  [[nodiscard]] int footer_height() const;
  [[nodiscard]] std::size_t scrolling_length() const;
  [[nodiscard]] QRectF cell(double column, double letters, int top) const;  // In letters of the fixed font.
  [[nodiscard]] QRectF byte_cell(std::size_t position, int top) const;
  void paint_offset(QPainter& painter, std::size_t offset, int top) const;
  void paint_byte(QPainter& painter, const QRectF& box, std::size_t offset, const QString& label) const;
  void paint_trailer_line(QPainter& painter, Range line, int top) const;

  ShownBytes shown_;
  int offset_digits_ = 4;
  std::size_t per_line_ = 16;
  bool shows_letters_ = false;
};

}  // namespace t10pi::gui
