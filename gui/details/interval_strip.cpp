#include "details/interval_strip.h"

#include <QKeyEvent>
#include <QPainter>
#include <algorithm>

#include "style/symbols.h"
#include "style/theme.h"

namespace t10pi::gui {
namespace {

constexpr int strip_inset = 3;

}  // namespace

IntervalStrip::IntervalStrip(Session& session) : session_(session) {
  setObjectName("intervals");
  setAccessibleName(tr("Intervals of the command"));
  setToolTip(tr("The command's intervals in order. Click one, or use the arrow keys."));
  setFocusPolicy(Qt::StrongFocus);
  setCursor(Qt::PointingHandCursor);
  setFixedHeight(fontMetrics().height() + 6 + 2 * strip_inset);
}

std::span<const IntervalCell> IntervalStrip::cells() const {
  return session_.readback() ? session_.readback()->cells : std::span<const IntervalCell>();
}

QRect IntervalStrip::box_of(const IntervalCell& cell) const {
  const double pitch =
      (width() - 2.0 * strip_inset) / static_cast<double>(cells().back().offset + cells().back().count);
  const auto x_of = [&](std::uint64_t offset) {
    return strip_inset + static_cast<int>(static_cast<double>(offset) * pitch);
  };
  const int left = x_of(cell.offset);
  const int size = x_of(cell.offset + cell.count) - left - (pitch >= 4 ? 1 : 0);
  return {left, strip_inset, std::max(size, is_flagged(cell.result) ? 2 : 1), height() - 2 * strip_inset};
}

void IntervalStrip::paint_cell(QPainter& painter, const IntervalCell& cell) const {
  const QRect box = box_of(cell);
  const QColor colour = colours().of(cell.result);
  const bool roomy = box.width() >= 16;
  const bool pale =
      cell.result == events::Result::good || (roomy && cell.result > events::Result::unverified);
  paint_bar(painter, box, cell.result, pale ? colours().tint(colour, roomy ? 0.22F : 0.4F) : colour);
  if (roomy && cell.result != events::Result::no_pi)
    paint_symbol(painter, QRectF(box).adjusted(1, 3, -1, -3), cell.result);
}

void IntervalStrip::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  if (cells().empty()) {
    painter.fillRect(rect().adjusted(strip_inset, strip_inset, -strip_inset, -strip_inset), colours().window);
    return;
  }
  // Worse cells go on top, and of those that share a pixel one is enough.
  using enum events::Result;
  for (const events::Result result : {good, no_pi, unverified, note, warning, error}) {
    QRect last;
    for (const IntervalCell& cell : cells()) {
      if (cell.result == result && std::exchange(last, box_of(cell)) != box_of(cell))
        paint_cell(painter, cell);
    }
  }
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(QPen(hasFocus() ? colours().accent : colours().text, hasFocus() ? 2 : 1.5));
  painter.drawRoundedRect(QRectF(box_of(*session_.interval())).adjusted(-1, -1, 1, 1), 2, 2);
}

void IntervalStrip::mousePressEvent(QMouseEvent* event) {
  // Where cells are narrower than a click is exact, the worst one nearby is meant.
  const auto x = static_cast<int>(event->position().x());
  const IntervalCell* picked = nullptr;
  for (const IntervalCell& cell : cells()) {
    const QRect box = box_of(cell);
    const int slack = box.width() < 4 && is_flagged(cell.result) ? 3 : 0;
    if (x < box.left() - slack || x > box.right() + 1 + slack) continue;
    if (picked == nullptr || cell.result > picked->result) picked = &cell;
  }
  if (picked != nullptr && picked != session_.interval()) session_.select_interval(*picked);
}

void IntervalStrip::mouseMoveEvent(QMouseEvent* event) { mousePressEvent(event); }

void IntervalStrip::keyPressEvent(QKeyEvent* event) {
  if (cells().empty()) return;
  const std::ptrdiff_t last = std::ssize(cells()) - 1;
  std::ptrdiff_t at = session_.interval() - cells().data();
  switch (event->key()) {
    case Qt::Key_Left: --at; break;
    case Qt::Key_Right: ++at; break;
    case Qt::Key_Home: at = 0; break;
    case Qt::Key_End: at = last; break;
    default: QWidget::keyPressEvent(event); return;
  }
  session_.select_interval(cells()[static_cast<std::size_t>(std::clamp<std::ptrdiff_t>(at, 0, last))]);
}

}  // namespace t10pi::gui
