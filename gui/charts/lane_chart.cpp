#include "charts/lane_chart.h"

#include <QPainter>
#include <QScrollBar>
#include <algorithm>

#include "report/wording.h"
#include "style/symbols.h"
#include "style/text.h"
#include "style/theme.h"

namespace t10pi::gui {

LaneChart::LaneChart(Session& session) : session_(session), input_(session, *this) {
  setFrameShape(QFrame::NoFrame);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setFocusPolicy(Qt::StrongFocus);
  viewport()->setAttribute(Qt::WA_OpaquePaintEvent);
  const auto redraw = [this] { viewport()->update(); };
  connect(&session, &Session::view_changed, this, redraw);
  connect(&session, &Session::filter_changed, this, redraw);
  connect(&session, &Session::capture_changed, this, [this] {
    lay_out();
    verticalScrollBar()->setValue(0);
  });
  connect(&session, &Session::selection_changed, this, [this] { show_selected_lane(); });
}

Scale LaneChart::scale() const {
  const double left = gutter();
  return {&session_.time_map(), session_.view(), left, std::max(left + 1, viewport()->width() - 8.0)};
}

QPoint LaneChart::position_of(Index command) const {
  return box_of(plot_of(store().commands[command].lane), command).center();
}

QPoint LaneChart::pin_of(Index command) const {
  const CommandRow& row = store().commands[command];
  const Plot plot = plot_of(row.lane);
  return {pixel(plot.scale, plot.scale.x_of(row.start)), plot.area.top() - pins_height(row.lane) / 2};
}

QSize LaneChart::minimumSizeHint() const { return {300, 5 * row_height()}; }

int LaneChart::pixel(const Scale& scale, double x) {
  constexpr double beyond = 40;
  return static_cast<int>(std::lround(std::clamp(x, scale.left - beyond, scale.right + beyond)));
}

TimeAxis LaneChart::axis() const {
  return {store(), scale(), QRect(0, 0, viewport()->width(), row_height() + 2), viewport()->height()};
}

QRect LaneChart::lane_area(Index lane) const {
  return {0, row_height() + 2 + tops_[lane] - verticalScrollBar()->value(), viewport()->width(),
          tops_[lane + 1] - tops_[lane]};
}

LaneChart::Plot LaneChart::plot_of(Index lane) const {
  const Scale across = scale();
  return {lane, lane_area(lane).adjusted(0, row_height() + pins_height(lane), 0, -1 - flags_height(lane)),
          across, across.time_at(across.left), across.time_at(across.right)};
}

Index LaneChart::lane_at(int y) const {
  const auto after = std::ranges::upper_bound(tops_, y - row_height() - 2 + verticalScrollBar()->value());
  return after == tops_.begin() || after == tops_.end() ? no_index
                                                        : static_cast<Index>(after - tops_.begin() - 1);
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

// Lanes share the height there is, and scroll when that is too little.
void LaneChart::lay_out() {
  const auto lanes = static_cast<Index>(store().lanes.size());
  const int room = viewport()->height() - row_height() - 2;
  const auto around_plot = [this](Index lane) {
    return row_height() + pins_height(lane) + flags_height(lane) + 1;
  };
  int headings = 0;
  int plots = 0;
  for (Index lane = 0; lane < lanes; ++lane) {
    headings += around_plot(lane);
    plots += least_plot_height(lane);
  }
  const double stretch = std::max(1.0, static_cast<double>(room - headings) / std::max(plots, 1));
  tops_.assign(1, 0);
  for (Index lane = 0; lane < lanes; ++lane) {
    const auto plot = static_cast<int>(stretch * least_plot_height(lane));
    tops_.push_back(tops_.back() + around_plot(lane) + plot);
  }
  verticalScrollBar()->setRange(0, std::max(0, tops_.back() - room));
  verticalScrollBar()->setPageStep(room);
  verticalScrollBar()->setSingleStep(row_height());
  viewport()->update();
}

void LaneChart::resizeEvent(QResizeEvent* /*event*/) {
  lay_out();
  show_selected_lane();
}

void LaneChart::show_selected_lane() {
  viewport()->update();
  if (session_.command() == nullptr || input_.dragging()) return;
  const Index lane = session_.command()->lane;
  QScrollBar& bar = *verticalScrollBar();
  bar.setValue(std::min(std::max(bar.value(), tops_[lane + 1] - bar.pageStep()), tops_[lane]));
}

void LaneChart::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(viewport());
  painter.fillRect(viewport()->rect(), colours().base);
  if (store().commands.empty()) return;
  const TimeAxis time_axis = axis();
  const QRect columns(QPoint(gutter(), 0), viewport()->rect().bottomRight());
  const QFont small = scaled(font(), 0.92);
  painter.setFont(small);
  time_axis.paint_grid(painter);

  for (Index lane = lane_at(time_axis.ruler.height()); lane < store().lanes.size(); ++lane) {
    if (lane_area(lane).top() > viewport()->height()) break;
    const Plot plot = plot_of(lane);
    paint_heading(painter, plot);
    painter.save();
    paint_plot(painter, plot);
    painter.setClipRect(columns);
    paint_format_changes(painter, plot);
    paint_pins(painter, plot);
    paint_selection(painter, plot);
    painter.restore();
  }
  time_axis.paint_ruler(painter);
  time_axis.paint_gaps(painter);

  if (const QRect range = input_.picked_range(); !range.isNull()) {
    QColor wash = colours().accent;
    wash.setAlpha(50);
    painter.fillRect(range, wash);
  }
  if (hasFocus() && window()->testAttribute(Qt::WA_KeyboardFocusChange))
    painter.fillRect(QRect(0, 0, 2, height()), colours().accent);
}

void LaneChart::paint_heading(QPainter& painter, const Plot& plot) const {
  QRect box = lane_area(plot.lane);
  painter.fillRect(QRect(0, box.bottom(), box.width(), 1), colours().line);
  box.setHeight(row_height());
  painter.fillRect(box, colours().window);
  box.adjust(10, 0, -8, 0);

  painter.save();
  const QString name = lane_name(store(), plot.lane);
  painter.setFont(scaled(font(), 1, true));
  painter.setPen(colours().text);
  painter.drawText(box, Qt::AlignVCenter, name);
  box.setLeft(box.left() + painter.fontMetrics().horizontalAdvance(name) + 12);
  painter.restore();
  painter.setPen(colours().muted);
  painter.drawText(
      box, Qt::AlignVCenter,
      painter.fontMetrics().elidedText(lane_description(store(), plot.lane), Qt::ElideRight, box.width()));
}

void LaneChart::paint_format_changes(QPainter& painter, const Plot& plot) const {
  const std::vector<FormatChange>& changes = store().lanes[plot.lane].format_changes;
  const int top = lane_area(plot.lane).top() + row_height();
  auto change = std::ranges::lower_bound(changes, plot.from, {}, &FormatChange::time);
  while (change != changes.end() && change->time <= plot.to) {
    const int x = pixel(plot.scale, plot.scale.x_of(change->time)) - 2;
    const auto next = std::ranges::lower_bound(change + 1, changes.end(), plot.scale.time_at(x + 8), {},
                                               &FormatChange::time);
    const int room =
        (next == changes.end() ? viewport()->width() : pixel(plot.scale, plot.scale.x_of(next->time))) - x;
    painter.setPen(QPen(colours().accent, 1, Qt::DashLine));
    painter.drawLine(x, top, x, plot.area.bottom());

    const QFontMetrics metrics = painter.fontMetrics();
    const QString label =
        metrics.elidedText(text(store().units[change->unit].format_text()), Qt::ElideRight, room - 14);
    const QRect flag(x, plot.area.bottom() + 1, metrics.horizontalAdvance(label) + 8,
                     flags_height(plot.lane));
    painter.fillRect(flag, colours().selection);
    painter.setPen(colours().text);
    painter.drawText(flag, Qt::AlignCenter, label);
    change = next;
  }
}

std::vector<LaneChart::Pin> LaneChart::pinned(const Plot& plot) const {
  const Track& flagged = index_of(plot.lane).flagged;
  std::vector<Pin> pins;
  flagged.for_each_column(
      flagged.starting(plot.from, plot.to), plot.scale, pin_size, [&](Track::Run run, double /*x*/) {
        const std::size_t entry = flagged.worst_entry(run);
        pins.push_back({flagged.command(entry), pixel(plot.scale, plot.scale.x_of(flagged.start(entry)))});
      });
  std::ranges::stable_sort(pins, {}, [&](Pin pin) { return store().commands[pin.command].result; });
  return pins;
}

void LaneChart::paint_pins(QPainter& painter, const Plot& plot) const {
  const int top = plot.area.top() - (pins_height(plot.lane) + pin_size) / 2 + 1;
  for (const Pin pin : pinned(plot)) {
    painter.drawImage(pin.x + 1 - pin_size / 2, top,
                      symbol_image(store().commands[pin.command].result, pin_size, devicePixelRatioF()));
  }
}

void LaneChart::paint_selection(QPainter& painter, const Plot& plot) const {
  const CommandRow* const selected = session_.command();
  if (selected == nullptr || selected->lane != plot.lane) return;
  const QRect box = box_of(plot, session_.command_index());
  if (box.isNull()) return;
  QColor wash = colours().accent;
  wash.setAlpha(34);
  const int top = lane_area(plot.lane).top() + row_height();
  const int margin = box.width() < pin_size ? 8 : 3;
  const QRect column(QPoint(box.left() - margin, top), QPoint(box.right() + margin, plot.area.bottom()));
  for (const QRect& part : QRegion(column).subtracted(box)) painter.fillRect(part, wash);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(QPen(colours().text, 1.5));
  painter.setBrush(Qt::NoBrush);
  painter.drawRoundedRect(QRectF(box).adjusted(-2, -2, 2, 2), 2.5, 2.5);
}

}  // namespace t10pi::gui
