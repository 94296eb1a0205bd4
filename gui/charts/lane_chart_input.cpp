// How a LaneChart answers the mouse and the keyboard.
#include <QApplication>
#include <QKeyEvent>
#include <QScrollBar>
#include <QToolTip>
#include <cmath>

#include "charts/lane_chart.h"
#include "report/wording.h"
#include "style/text.h"

namespace t10pi::gui {

void turn_wheel(Session& session, const QWheelEvent& event, double anchor) {
  const QPointF notches = QPointF(event.angleDelta()) / QWheelEvent::DefaultDeltasPerStep;
  const Span view = session.view();
  if (event.modifiers().testFlag(Qt::ShiftModifier) || std::abs(notches.x()) > std::abs(notches.y())) {
    session.set_view(view.shifted(-(notches.x() + notches.y()) * view.width() / 10));
  } else {
    session.set_view(view.zoomed(anchor, std::pow(1.4, notches.y())));
  }
}

Index LaneChart::pick(QPoint point) const {
  const Index lane = lane_at(point.y());
  if (lane == no_index || point.x() < gutter() || axis().ruler.contains(point)) return no_index;
  const Plot plot = plot_of(lane);
  if (point.y() >= plot.area.top()) return command_at(plot, point);
  if (point.y() < plot.area.top() - pins_height(lane)) return no_index;

  // The nearest of the worst pins under the pointer.
  const Track& flagged = index_of(lane).flagged;
  Index picked = no_index;
  for (int reach = 1; reach <= pin_size / 2 + 1; ++reach) {
    const Track::Run run =
        flagged.starting(plot.scale.time_at(point.x() - reach), plot.scale.time_at(point.x() + reach));
    if (run.size() == 0) continue;
    if (picked == no_index || worst(flagged.results(run)) > store().commands[picked].result) {
      picked = flagged.command(flagged.worst_entry(run));
    }
  }
  return picked;
}

QString LaneChart::tool_tip(QPoint point) const {
  if (const Index command = pick(point); command != no_index)
    return summary(store(), store().commands[command]);
  const Index lane = lane_at(point.y());
  if (lane == no_index || axis().ruler.contains(point)) return axis().tool_tip(point);

  const Lane& described = store().lanes[lane];
  if (point.y() < lane_area(lane).top() + row_height()) {
    QStringList lines{lane_name(store(), lane), text(report::path_text(described.device)),
                      safe(described.device.identifier)};
    if (described.first_unit != no_index) {
      const events::Unit& unit = store().units[described.first_unit];
      lines << text(unit.format_text() + ", " + report::source_text(unit));
    }
    lines.removeAll(QString());
    return lines.join('\n');
  }
  const auto change = std::ranges::lower_bound(described.format_changes, scale().time_at(point.x() - 4), {},
                                               &FormatChange::time);
  if (change != described.format_changes.end() && change->time <= scale().time_at(point.x() + 6)) {
    const events::Unit& unit = store().units[change->unit];
    return text("From here on: " + unit.format_text() + ",\n" + report::source_text(unit));
  }
  return axis().tool_tip(point);
}

bool LaneChart::viewportEvent(QEvent* event) {
  if (event->type() != QEvent::ToolTip) return QAbstractScrollArea::viewportEvent(event);
  const auto& help = static_cast<const QHelpEvent&>(*event);
  const QString tip = tool_tip(help.pos());
  QToolTip::showText(help.globalPos(), tip.isEmpty() ? tip : as_tool_tip(tip), viewport(),
                     QRect(help.pos() - QPoint(3, 3), QSize(7, 7)));
  return true;
}

void LaneChart::wheelEvent(QWheelEvent* event) {
  if (event->modifiers().testFlag(Qt::ControlModifier) || event->position().x() < gutter()) {
    verticalScrollBar()->setValue(verticalScrollBar()->value() - event->angleDelta().y() / 2);
  } else if (!drag_) {
    turn_wheel(session_, *event, scale().position_at(event->position().x()));
  }
}

void LaneChart::mousePressEvent(QMouseEvent* event) {
  const QPoint point = event->position().toPoint();
  if (event->button() == Qt::RightButton) {
    if (const Index command = pick(point); command != no_index) session_.select_command(command);
    return;
  }
  drag_ = Drag{.from = point,
               .to = point,
               .view = session_.view(),
               .scroll = verticalScrollBar()->value(),
               .picks_range = event->modifiers().testFlag(Qt::ShiftModifier) || axis().ruler.contains(point)};
}

void LaneChart::mouseMoveEvent(QMouseEvent* event) {
  const QPoint point = event->position().toPoint();
  if (!drag_) {
    viewport()->setCursor(pick(point) != no_index ? Qt::PointingHandCursor : Qt::ArrowCursor);
    return;
  }
  drag_->to = point;
  const QPoint way = point - drag_->from;
  drag_->moved = drag_->moved || way.manhattanLength() >= QApplication::startDragDistance() / 2;
  if (!drag_->moved) return;
  viewport()->setCursor(drag_->picks_range ? Qt::SizeHorCursor : Qt::ClosedHandCursor);
  viewport()->update();
  if (drag_->picks_range) return;
  session_.set_view(drag_->view.shifted(-way.x() * scale().per_pixel()));
  verticalScrollBar()->setValue(drag_->scroll - way.y());
}

void LaneChart::mouseReleaseEvent(QMouseEvent* /*event*/) {
  if (!drag_) return;
  const auto [left, right] = std::minmax({drag_->from.x(), drag_->to.x()});
  if (!drag_->moved) {
    if (const Index command = pick(drag_->from); command != no_index) session_.select_command(command);
  } else if (drag_->picks_range && left != right) {
    session_.set_view({scale().position_at(left), scale().position_at(right)});
  }
  drag_.reset();
  viewport()->unsetCursor();
  viewport()->update();
}

void LaneChart::mouseDoubleClickEvent(QMouseEvent* event) {
  const Index command = pick(event->position().toPoint());
  if (command == no_index) return;
  session_.select_command(command);
  session_.zoom_to_selection();
}

void LaneChart::keyPressEvent(QKeyEvent* event) {
  const Span view = session_.view();
  switch (event->key()) {
    case Qt::Key_Left: step_command(false); break;
    case Qt::Key_Right: step_command(true); break;
    case Qt::Key_Home: session_.set_view(view.shifted(session_.whole().begin - view.begin)); break;
    case Qt::Key_End: session_.set_view(view.shifted(session_.whole().end - view.end)); break;
    default: QAbstractScrollArea::keyPressEvent(event);
  }
}

void LaneChart::step_command(bool forward) {
  const Index step = forward ? 1 : no_index;  // Both ends wrap around to no_index or beyond.
  for (Index index = session_.command_index() + step; index < store().commands.size(); index += step) {
    if (!session_.filter().accepts(store(), store().commands[index])) continue;
    session_.select_command(index);
    return;
  }
}

}  // namespace t10pi::gui
