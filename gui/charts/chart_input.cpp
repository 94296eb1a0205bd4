#include "charts/chart_input.h"

#include <QApplication>
#include <QKeyEvent>
#include <QScrollBar>
#include <QToolTip>
#include <algorithm>
#include <cmath>

#include "charts/lane_chart.h"
#include "style/text.h"

namespace t10pi::gui {
namespace {

std::optional<pi::Lba> bad_block_nearest(const Store& store, const CommandRow& stretch, Nanoseconds time) {
  if (stretch.findings == 0) return std::nullopt;
  const auto distance = [&](const FindingRow& finding) {
    return std::abs(store.time_of_block(finding.lba) - time);
  };
  return pi::Lba{std::ranges::min(store.findings_of(stretch), {}, distance).lba};
}

}  // namespace

void turn_wheel(Session& session, const QWheelEvent& event, double anchor) {
  const QPointF notches = QPointF(event.angleDelta()) / QWheelEvent::DefaultDeltasPerStep;
  const Span view = session.view();
  if (event.modifiers().testFlag(Qt::ShiftModifier) || std::abs(notches.x()) > std::abs(notches.y())) {
    session.set_view(view.shifted(-(notches.x() + notches.y()) * view.width() / 10));
  } else {
    session.set_view(view.zoomed(anchor, std::pow(1.4, notches.y())));
  }
}

ChartInput::ChartInput(Session& session, LaneChart& chart) : session_(session), chart_(chart) {
  chart.installEventFilter(this);
  chart.viewport()->installEventFilter(this);
  chart.viewport()->setMouseTracking(true);
  connect(&session, &Session::capture_changed, this, [this] { drag_.reset(); });
}

QRect ChartInput::picked_range() const {
  if (!drag_ || !drag_->moved || !drag_->picks_range) return {};
  return QRect(QPoint(drag_->from.x(), 0), QPoint(drag_->to.x(), chart_.height())).normalized();
}

bool ChartInput::eventFilter(QObject* watched, QEvent* event) {
  if (watched == &chart_)
    return event->type() == QEvent::KeyPress && press_key(static_cast<QKeyEvent*>(event)->key());
  const auto point = [event] { return static_cast<QMouseEvent*>(event)->position().toPoint(); };
  switch (event->type()) {
    case QEvent::ToolTip: show_tool_tip(*static_cast<QHelpEvent*>(event)); break;
    case QEvent::Wheel: wheel(*static_cast<QWheelEvent*>(event)); break;
    case QEvent::MouseButtonPress: press(*static_cast<QMouseEvent*>(event)); break;
    case QEvent::MouseMove: move(point()); break;
    case QEvent::MouseButtonRelease: release(); break;
    case QEvent::MouseButtonDblClick:
      if (select_at(point())) session_.zoom_to_selection();
      break;
    default: return false;
  }
  event->accept();
  return true;
}

void ChartInput::show_tool_tip(const QHelpEvent& event) {
  const QString tip = chart_.tool_tip(event.pos());
  QToolTip::showText(event.globalPos(), tip.isEmpty() ? tip : as_tool_tip(tip), chart_.viewport(),
                     QRect(event.pos() - QPoint(3, 3), QSize(7, 7)));
}

void ChartInput::wheel(const QWheelEvent& event) {
  if (event.modifiers().testFlag(Qt::ControlModifier) || event.position().x() < chart_.scale().left) {
    chart_.verticalScrollBar()->setValue(chart_.verticalScrollBar()->value() - event.angleDelta().y() / 2);
  } else if (!drag_) {
    turn_wheel(session_, event, chart_.scale().position_at(event.position().x()));
  }
}

void ChartInput::press(const QMouseEvent& event) {
  const QPoint point = event.position().toPoint();
  if (event.button() == Qt::RightButton) {
    select_at(point);
    return;
  }
  drag_ = Drag{
      .from = point,
      .to = point,
      .view = session_.view(),
      .scroll = chart_.verticalScrollBar()->value(),
      .picks_range = event.modifiers().testFlag(Qt::ShiftModifier) || chart_.axis().ruler.contains(point)};
}

void ChartInput::move(QPoint point) {
  QWidget& canvas = *chart_.viewport();
  if (!drag_) {
    canvas.setCursor(chart_.pick(point) != no_index ? Qt::PointingHandCursor : Qt::ArrowCursor);
    return;
  }
  drag_->to = point;
  const QPoint way = point - drag_->from;
  drag_->moved = drag_->moved || way.manhattanLength() >= QApplication::startDragDistance() / 2;
  if (!drag_->moved) return;
  canvas.setCursor(drag_->picks_range ? Qt::SizeHorCursor : Qt::ClosedHandCursor);
  canvas.update();
  if (drag_->picks_range) return;
  session_.set_view(drag_->view.shifted(-way.x() * chart_.scale().per_pixel()));
  chart_.verticalScrollBar()->setValue(drag_->scroll - way.y());
}

void ChartInput::release() {
  if (!drag_) return;
  const auto [left, right] = std::minmax({drag_->from.x(), drag_->to.x()});
  if (!drag_->moved) {
    select_at(drag_->from);
  } else if (drag_->picks_range && left != right) {
    session_.set_view({chart_.scale().position_at(left), chart_.scale().position_at(right)});
  }
  drag_.reset();
  chart_.viewport()->unsetCursor();
  chart_.viewport()->update();
}

bool ChartInput::select_at(QPoint point) {
  const Index command = chart_.pick(point);
  if (command == no_index) return false;
  const Store& store = session_.store();
  const CommandRow& row = store.commands[command];
  session_.go_to({row.number, store.is_dump()
                                  ? bad_block_nearest(store, row, chart_.scale().time_at(point.x()))
                                  : std::nullopt});
  return true;
}

bool ChartInput::press_key(int key) {
  const Span view = session_.view();
  switch (key) {
    case Qt::Key_Left: step_command(false); break;
    case Qt::Key_Right: step_command(true); break;
    case Qt::Key_Home: session_.set_view(view.shifted(session_.whole().begin - view.begin)); break;
    case Qt::Key_End: session_.set_view(view.shifted(session_.whole().end - view.end)); break;
    default: return false;
  }
  return true;
}

void ChartInput::step_command(bool forward) {
  const Store& store = session_.store();
  const Index step = forward ? 1 : no_index;  // Both ends wrap around to no_index or beyond.
  for (Index index = session_.command_index() + step; index < store.commands.size(); index += step) {
    if (!session_.filter().accepts(store, store.commands[index])) continue;
    session_.select_command(index);
    return;
  }
}

}  // namespace t10pi::gui
