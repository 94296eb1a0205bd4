#include "charts/crowd.h"

#include <algorithm>
#include <array>
#include <span>

#include "style/theme.h"

namespace t10pi::gui {
namespace {

using CellColours = std::array<QRgb, 16>;  // By the marks in a cell.

// Pale, so that the symbols stand out from the crowd.
QRgb crowd_colour(Band band, bool with_pi, bool rare) {
  const QColor plain =
      band == Band::read ? colours().muted : colours().tint(colours().no_pi, rare ? 1 : 0.7F);
  return colours().tint(with_pi ? colours().of(events::Result::good, band) : plain, rare ? 1 : 0.6F).rgb();
}

CellColours colours_with_on_top(Band top, std::optional<Band> rare) {
  CellColours by_marks{};
  for (const Band band : {top == Band::read ? Band::write : Band::read, top}) {
    const unsigned with_pi = Crowd::mark(band, true);
    for (unsigned marks = 0; marks < by_marks.size(); ++marks) {
      if ((marks & with_pi) != 0)
        by_marks[marks] = crowd_colour(band, (marks & with_pi) == with_pi, band == rare);
    }
  }
  return by_marks;
}

}  // namespace

QImage Crowd::image(std::optional<Band> rare) const {
  const std::array halves{colours_with_on_top(rare.value_or(Band::read), rare),
                          colours_with_on_top(rare.value_or(Band::write), rare)};
  QImage picture(static_cast<int>(columns_), static_cast<int>(2 * (cells_.size() / columns_)),
                 QImage::Format_ARGB32_Premultiplied);
  for (int line = 0; line < picture.height(); ++line) {
    const CellColours& half = halves[static_cast<std::size_t>(line % 2)];
    std::ranges::transform(std::span(cells_).subspan(static_cast<std::size_t>(line / 2) * columns_, columns_),
                           reinterpret_cast<QRgb*>(picture.scanLine(line)),
                           [&half](Mark marks) { return half[marks]; });
  }
  return picture;
}

}  // namespace t10pi::gui
