#pragma once

#include <QIcon>
#include <QImage>
#include <QRectF>

#include "model/rows.h"

class QPainter;

// Pictures that are drawn, so that they are sharp at any scale and follow the theme.
namespace t10pi::gui {

// Each result has a shape of its own, for readers who cannot tell the colours apart.
void paint_symbol(QPainter& painter, const QRectF& box, events::Result result);
const QImage& symbol_image(events::Result result, int size, double pixel_ratio);
QIcon symbol_icon(events::Result result);

// Solid if it was checked, hollow without PI, hatched if unverified.
void paint_bar(QPainter& painter, const QRect& box, events::Result result, const QColor& colour);

enum class Tool : std::uint8_t {
  open,
  save,
  format,
  previous,
  next,
  zoom_in,
  zoom_out,
  fit,
  focus,
  fold,
  launch
};
QIcon tool_icon(Tool tool);
QIcon application_icon();

}  // namespace t10pi::gui
