#include "style/symbols.h"

#include <QIconEngine>
#include <QPainter>
#include <functional>
#include <initializer_list>
#include <map>
#include <tuple>
#include <utility>

#include "style/theme.h"

namespace t10pi::gui {
namespace {

// Everything is drawn on a square of this size.
constexpr double grid = 16;

void enter_grid(QPainter& painter, const QRectF& box) {
  const double side = std::min(box.width(), box.height());
  painter.setRenderHint(QPainter::Antialiasing);
  painter.translate(box.center() - QPointF(side, side) / 2);
  painter.scale(side / grid, side / grid);
}

QPen round_pen(const QColor& colour, double width) {
  return {colour, width, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin};
}

void strokes(QPainter& painter, std::initializer_list<std::initializer_list<QPointF>> lines) {
  for (const auto& line : lines) painter.drawPolyline(line.begin(), static_cast<int>(line.size()));
}

void polygon(QPainter& painter, std::initializer_list<QPointF> corners) {
  painter.drawPolygon(corners.begin(), static_cast<int>(corners.size()));
}

void paint_outline(QPainter& painter, events::Result result) {
  switch (result) {
    case events::Result::no_pi: painter.drawRect(QRectF(3, 5, 10, 6)); break;
    case events::Result::good: strokes(painter, {{{3, 8.5}, {6.5, 12}, {13, 4.5}}}); break;
    case events::Result::unverified: painter.drawRoundedRect(QRectF(2, 2, 12, 12), 1.5, 1.5); break;
    case events::Result::note: polygon(painter, {{8, 1.5}, {14.5, 8}, {8, 14.5}, {1.5, 8}}); break;
    case events::Result::warning: polygon(painter, {{8, 2}, {14.7, 13.8}, {1.3, 13.8}}); break;
    case events::Result::error: painter.drawEllipse(QPointF(8, 8), 6.7, 6.7); break;
  }
}

void paint_mark(QPainter& painter, events::Result result) {
  switch (result) {
    case events::Result::no_pi:
    case events::Result::good: break;
    case events::Result::unverified:
      strokes(painter,
              {{{5.9, 5.9}, {6.7, 4.5}, {9.2, 4.5}, {10.1, 6.2}, {8, 8.2}, {8, 9}}, {{8, 11.6}, {8, 11.7}}});
      break;
    case events::Result::note: strokes(painter, {{{8, 5}, {8, 5.1}}, {{8, 7.8}, {8, 11}}}); break;
    case events::Result::warning: strokes(painter, {{{8, 6}, {8, 9.3}}, {{8, 12}, {8, 12.1}}}); break;
    case events::Result::error:
      strokes(painter, {{{5.3, 5.3}, {10.7, 10.7}}, {{10.7, 5.3}, {5.3, 10.7}}});
      break;
  }
}

void paint_tool(QPainter& painter, Tool tool) {
  switch (tool) {
    case Tool::open:
      polygon(painter, {{1.5, 3.5}, {6, 3.5}, {7.5, 5.5}, {14.5, 5.5}, {14.5, 13.5}, {1.5, 13.5}});
      break;
    case Tool::save:
      strokes(painter, {{{2.5, 10}, {2.5, 13.5}, {13.5, 13.5}, {13.5, 10}},
                        {{8, 2}, {8, 10}},
                        {{5, 7}, {8, 10}, {11, 7}}});
      break;
    case Tool::format:
      strokes(painter, {{{2, 4.5}, {3.5, 4.5}},
                        {{7.5, 4.5}, {14, 4.5}},
                        {{2, 11.5}, {8.5, 11.5}},
                        {{12.5, 11.5}, {14, 11.5}}});
      painter.drawEllipse(QPointF(5.5, 4.5), 2, 2);
      painter.drawEllipse(QPointF(10.5, 11.5), 2, 2);
      break;
    case Tool::previous: strokes(painter, {{{10.5, 3}, {5.5, 8}, {10.5, 13}}}); break;
    case Tool::next: strokes(painter, {{{5.5, 3}, {10.5, 8}, {5.5, 13}}}); break;
    case Tool::zoom_in: strokes(painter, {{{6.5, 4.5}, {6.5, 8.5}}}); [[fallthrough]];
    case Tool::zoom_out:
      painter.drawEllipse(QPointF(6.5, 6.5), 4.8, 4.8);
      strokes(painter, {{{4.5, 6.5}, {8.5, 6.5}}, {{10.2, 10.2}, {14, 14}}});
      break;
    case Tool::fit:
      strokes(painter, {{{1.5, 3}, {1.5, 13}},
                        {{14.5, 3}, {14.5, 13}},
                        {{4, 8}, {12, 8}},
                        {{6, 6}, {4, 8}, {6, 10}},
                        {{10, 6}, {12, 8}, {10, 10}}});
      break;
    case Tool::focus:
      strokes(painter, {{{4.5, 2.5}, {1.5, 2.5}, {1.5, 13.5}, {4.5, 13.5}},
                        {{11.5, 2.5}, {14.5, 2.5}, {14.5, 13.5}, {11.5, 13.5}}});
      painter.drawRect(QRectF(5.5, 6.5, 5, 3));
      break;
    case Tool::fold:
      strokes(painter, {{{1, 8}, {4, 8}}, {{12, 8}, {15, 8}}, {{7.5, 3}, {5.5, 13}}, {{10.5, 3}, {8.5, 13}}});
      break;
    case Tool::launch:
      strokes(painter, {{{6.5, 3.5}, {2.5, 3.5}, {2.5, 13.5}, {12.5, 13.5}, {12.5, 9.5}},
                        {{7.5, 8.5}, {13.5, 2.5}},
                        {{9.5, 2.5}, {13.5, 2.5}, {13.5, 6.5}}});
      break;
  }
}

class DrawnIcon final : public QIconEngine {
 public:
  using Draw = std::function<void(QPainter&, const QRectF&)>;
  explicit DrawnIcon(Draw draw) : draw_(std::move(draw)) {}

  void paint(QPainter* painter, const QRect& box, QIcon::Mode mode, QIcon::State /*state*/) override {
    painter->save();
    if (mode == QIcon::Disabled) painter->setOpacity(0.35);
    draw_(*painter, box);
    painter->restore();
  }
  QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
    QPixmap picture(size);
    picture.fill(Qt::transparent);
    QPainter painter(&picture);
    paint(&painter, picture.rect(), mode, state);
    return picture;
  }
  // The window manager is sent a picture of each size.
  QList<QSize> availableSizes(QIcon::Mode /*mode*/, QIcon::State /*state*/) override {
    return {{16, 16}, {32, 32}, {64, 64}, {128, 128}};
  }
  [[nodiscard]] QIconEngine* clone() const override { return new DrawnIcon(draw_); }

 private:
  Draw draw_;
};

}  // namespace

void paint_symbol(QPainter& painter, const QRectF& box, events::Result result) {
  const QColor colour = colours().of(result);
  painter.save();
  enter_grid(painter, box);
  painter.setPen(round_pen(colour, result == events::Result::good ? 2.2 : 1.3));
  painter.setBrush(result == events::Result::no_pi ? colours().base : colour);
  paint_outline(painter, result);
  painter.setPen(round_pen(colours().base, 1.8));
  paint_mark(painter, result);
  painter.restore();
}

const QImage& symbol_image(events::Result result, int size, double pixel_ratio) {
  // Charts ask for these by the thousand. Images may outlive the application, as pixmaps may not.
  static std::map<std::tuple<QRgb, int, double>, QImage> drawn;
  QImage& image = drawn[{colours().of(result).rgb(), size, pixel_ratio}];
  if (image.isNull()) image = symbol_icon(result).pixmap(QSize(size, size), pixel_ratio).toImage();
  return image;
}

QIcon symbol_icon(events::Result result) {
  return QIcon(
      new DrawnIcon([result](QPainter& painter, const QRectF& box) { paint_symbol(painter, box, result); }));
}

void paint_bar(QPainter& painter, const QRect& box, events::Result result, const QColor& colour) {
  painter.fillRect(box, colour);
  if (box.width() < 3 || box.height() < 3) return;
  if (result != events::Result::no_pi && result != events::Result::unverified) return;
  const QRect inside = box.adjusted(1, 1, -1, -1);
  painter.fillRect(inside, colours().window);
  if (result == events::Result::unverified) painter.fillRect(inside, QBrush(colour, Qt::BDiagPattern));
}

QIcon tool_icon(Tool tool) {
  return QIcon(new DrawnIcon([tool](QPainter& painter, const QRectF& box) {
    enter_grid(painter, box);
    painter.setPen(round_pen(colours().text, 1.2));
    paint_tool(painter, tool);
  }));
}

// The same picture as resources/t10pi-gui.svg, which Qt Widgets alone cannot read.
QIcon application_icon() {
  return QIcon(new DrawnIcon([](QPainter& painter, const QRectF& box) {
    const QColor night(0x1f2d44);
    const QColor blue(0x5c99f0);
    enter_grid(painter, box);
    painter.setPen(Qt::NoPen);
    const auto fill = [&](const QRectF& shape, double radius, const QColor& colour) {
      painter.setBrush(colour);
      painter.drawRoundedRect(shape, radius, radius);
    };
    fill({1, 1, 14, 14}, 3, night);
    fill({3, 4, 4.5, 2}, 0.5, blue);
    fill({8.5, 4, 4.5, 2}, 0.5, blue);
    fill({4, 7, 5, 2}, 0.5, QColor(0x30baa8));
    fill({3, 10, 3.5, 2}, 0.5, blue);
    fill({7.5, 7, 6.5, 6.5}, 3.25, night);
    fill({8, 7.5, 5.5, 5.5}, 2.75, QColor(0xee444e));
    painter.setPen(round_pen(Qt::white, 0.7));
    strokes(painter, {{{9.7, 9.2}, {11.8, 11.3}}, {{11.8, 9.2}, {9.7, 11.3}}});
  }));
}

}  // namespace t10pi::gui
