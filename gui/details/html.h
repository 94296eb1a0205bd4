#pragma once

#include <QColor>
#include <QString>

#include "style/theme.h"

// Each takes HTML and gives HTML.
namespace t10pi::gui::html {

inline QString coloured(const QColor& colour, const QString& inner) {
  return QString("<span style='color:%1'>%2</span>").arg(colour.name(), inner);
}
inline QString muted(const QString& inner) { return coloured(colours().muted, inner); }
inline QString fixed(const QString& inner) {
  return "<span style='font-family:monospace'>" + inner + "</span>";
}
inline QString paragraph(const QString& inner) { return "<p style='margin:0 0 6px 0'>" + inner + "</p>"; }

}  // namespace t10pi::gui::html
