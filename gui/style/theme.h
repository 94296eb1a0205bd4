#pragma once

#include <QColor>
#include <QFont>
#include <QString>
#include <optional>

#include "model/rows.h"

class QLabel;

namespace t10pi::gui {

enum class Theme : std::uint8_t { system, light, dark };

QString name(Theme theme);
std::optional<Theme> theme_named(const QString& wanted);

struct Colours {
  QColor window, base, stripe, line, text, muted, accent, selection;
  QColor read, write, no_pi, good, unverified, note, warning, error;

  [[nodiscard]] QColor of(events::Result result) const;
  // A good command takes the colour of its direction.
  [[nodiscard]] QColor of(events::Result result, Band band) const;
  // `colour` thinned with the background, to put text on.
  [[nodiscard]] QColor tint(const QColor& colour, float strength) const;
};

// Sets the application's style, palette and colours().
void apply_theme(Theme theme);
Theme applied_theme();
const Colours& colours();

QFont scaled(QFont font, double factor, bool bold = false);
QFont fixed_font();
// A label that never takes its text for HTML.
QLabel* plain_label(const QString& text = {}, bool muted = false);

}  // namespace t10pi::gui
