#include "panels/badge.h"

#include <QPainter>

#include "style/symbols.h"
#include "style/theme.h"

namespace t10pi::gui {

Badge::Badge(const char* name) {
  setObjectName(name);
  setFont(scaled(font(), 1.35, true));
}

void Badge::show_verdict(const QString& word, events::Result result) {
  result_ = result;
  setAccessibleName(word);
  setFixedSize(fontMetrics().horizontalAdvance(word) + 3 * fontMetrics().height(),
               2 * fontMetrics().height());
  update();
}

void Badge::paintEvent(QPaintEvent* /*event*/) {
  const QColor colour = colours().of(result_);
  const double side = fontMetrics().height();
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(colours().tint(colour, 0.5F));
  painter.setBrush(colours().tint(colour, 0.12F));
  painter.drawRoundedRect(QRectF(rect()).adjusted(0.5, 0.5, -0.5, -0.5), 6, 6);
  paint_symbol(painter, QRectF(0.7 * side, side / 2, side, side), result_);
  painter.setPen(colour);
  painter.drawText(QRectF(2.1 * side, 0, width(), height()), Qt::AlignVCenter, accessibleName());
}

}  // namespace t10pi::gui
