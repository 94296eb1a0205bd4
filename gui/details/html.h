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
inline QString unbroken(const QString& inner) {
  return "<span style='white-space:nowrap'>" + inner + "</span>";
}
// A link's address is the number of a command.
inline QString link(std::uint64_t command, const QString& inner) {
  return QString("<a href='%1' style='color:%2'>%3</a>")
      .arg(QString::number(command), colours().accent.name(), inner);
}
inline QString command_link(std::uint64_t command) {
  return link(command, QString("command %1").arg(command));
}
inline QString paragraph(const QString& inner) { return "<p style='margin:0 0 6px 0'>" + inner + "</p>"; }

}  // namespace t10pi::gui::html
