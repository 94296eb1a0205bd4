#include "charts/overview.h"

#include <QMouseEvent>
#include <QPainter>
#include <algorithm>
#include <cmath>

#include "charts/chart_input.h"
#include "style/theme.h"

namespace t10pi::gui {
namespace {

constexpr int inset = 4;
constexpr int column_width = 3;
constexpr double least_drag = 4;

}  // namespace

Overview::Overview(Session& session) : session_(session) {
  setObjectName("overview");
  setAccessibleName(tr("Overview of the whole capture"));
  setToolTip(
      tr("The whole capture. Drag to choose or move the part that is shown; double-click for all of it."));
  setFixedHeight(fontMetrics().height() * 2 + 6);
  for (const auto signal : {&Session::capture_changed, &Session::view_changed}) {
    connect(&session, signal, this, [this] { update(); });
  }
}

Scale Overview::scale() const {
  return {&session_.time_map(), session_.whole(), 10, std::max(11.0, width() - 8.0)};
}

QRectF Overview::window_area() const {
  constexpr double least_width = 6;
  const Span view = session_.view();
  const double size = std::max(least_width, view.width() / scale().per_pixel());
  return {scale().x_of_position(view.middle()) - size / 2, inset - 1.5, size, height() - 2 * inset + 2.0};
}

void Overview::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), colours().window);
  painter.fillRect(window_area(), colours().base);
  painter.fillRect(QRect(0, height() - 1, width(), 1), colours().line);
  paint_activity(painter);

  const Scale across = scale();
  const Track& flagged = session_.capture()->index.flagged;
  const Track::Run all = flagged.starting(across.time_at(across.left), across.time_at(across.right));
  flagged.for_each_column(all, across, column_width, [&](Track::Run run, double /*x*/) {
    const std::size_t entry = flagged.worst_entry(run);
    const events::Result result = worst(flagged.result(entry));
    const int tall = (height() - 2 * inset) / (result == events::Result::error ? 1 : 2);
    painter.fillRect(
        QRect(static_cast<int>(across.x_of(flagged.start(entry))), height() - inset - 1 - tall, 2, tall),
        colours().of(result));
  });

  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(QPen(session_.view() == session_.whole() ? colours().line : colours().accent, 1));
  painter.drawRoundedRect(window_area(), 2, 2);
}

void Overview::paint_activity(QPainter& painter) const {
  const Scale across = scale();
  const std::vector<Nanoseconds>& starts = session_.capture()->index.starts;
  std::vector<std::ptrdiff_t> counts;
  auto from = starts.begin();
  for (auto x = static_cast<int>(across.left); x < across.right; x += column_width) {
    const auto to = std::lower_bound(from, starts.end(), across.time_at(x + column_width));
    counts.push_back(to - from);
    from = to;
  }
  const auto most = static_cast<double>(std::max<std::ptrdiff_t>(std::ranges::max(counts), 2));
  const QColor colour = colours().tint(colours().no_pi, 0.6F);
  auto x = static_cast<int>(across.left);
  for (const std::ptrdiff_t count : counts) {
    const auto tall = static_cast<int>(
        std::ceil(std::sqrt(static_cast<double>(count) / most) * (height() - 2 * inset) * 0.7));
    painter.fillRect(QRect(x, height() - inset - 1 - tall, column_width, tall), colour);
    x += column_width;
  }
}

void Overview::mousePressEvent(QMouseEvent* event) {
  if (event->button() != Qt::LeftButton) return;
  const bool inside = window_area().adjusted(-2, -inset, 2, inset).contains(event->position());
  drag_ = Drag{event->position().x(), session_.view(), inside && session_.view() != session_.whole()};
}

void Overview::mouseMoveEvent(QMouseEvent* event) {
  if (!drag_) return;
  const double x = event->position().x();
  if (drag_->slides) {
    session_.set_view(drag_->view.shifted((x - drag_->from) * scale().per_pixel()));
  } else if (std::abs(x - drag_->from) >= least_drag) {
    session_.set_view(
        {scale().position_at(std::min(x, drag_->from)), scale().position_at(std::max(x, drag_->from))});
  }
}

void Overview::mouseReleaseEvent(QMouseEvent* event) {
  const double x = event->position().x();
  if (drag_ && !drag_->slides && std::abs(x - drag_->from) < least_drag) {
    session_.set_view(drag_->view.shifted(scale().position_at(x) - drag_->view.middle()));
  }
  drag_.reset();
}

void Overview::mouseDoubleClickEvent(QMouseEvent* /*event*/) { session_.set_view(session_.whole()); }

void Overview::wheelEvent(QWheelEvent* event) {
  const Span view = session_.view();
  turn_wheel(session_, *event, std::clamp(scale().position_at(event->position().x()), view.begin, view.end));
}

}  // namespace t10pi::gui
