#include "charts/timeline.h"

#include <QPainter>
#include <algorithm>

#include "style/symbols.h"
#include "style/text.h"
#include "style/theme.h"

namespace t10pi::gui {
namespace {

constexpr std::array bands{Band::read, Band::write, Band::other};
constexpr std::array band_names{"Read", "Write", "Other"};
constexpr int least_bar_width = 3;
constexpr int band_padding = 3;

const std::vector<Track>& tracks_of(const LaneIndex& lane, Band band) {
  return lane.bands[static_cast<std::size_t>(band)];
}

// Joins neighbours of one result that are too narrow to tell apart.
class BarPainter {
 public:
  BarPainter(QPainter& painter, const QRect& row, Band band) : painter_(painter), row_(row), band_(band) {}

  QRect add(int left, int right, events::Result result, bool crowded) {
    right = std::max(right, left + least_bar_width);
    if (!(crowded && crowded_ && result == result_ && left <= right_ + 1)) {
      // A bar ends short of its neighbour, unless that would leave too little of it.
      if (left <= right_ && left - left_ > least_bar_width) right_ = left - 1;
      flush();
      left_ = result < result_ && is_flagged(result_) ? std::clamp(right_, left, right - 1) : left;
      right_ = right;
    }
    right_ = std::max(right_, right);
    result_ = result;
    crowded_ = crowded;
    return box();
  }
  void flush() {
    if (right_ > left_) paint_bar(painter_, box(), result_, colours().of(result_, band_));
    left_ = right_;
  }

 private:
  [[nodiscard]] QRect box() const { return {left_, row_.top(), right_ - left_, row_.height()}; }

  QPainter& painter_;
  QRect row_;
  Band band_;
  int left_ = -100;
  int right_ = -100;
  events::Result result_ = events::Result::no_pi;
  bool crowded_ = false;
};

}  // namespace

int Timeline::least_band_height(Index lane, Band band) const {
  const auto tracks = static_cast<int>(tracks_of(index_of(lane), band).size());
  if (tracks == 0) return 0;
  const int bars = band == Band::other ? 2 * tracks : std::min(5 * tracks + 10, 2 * tracks + 16);
  return std::max(fontMetrics().height() + 1, bars + 2 * band_padding);
}

int Timeline::least_plot_height(Index lane) const {
  int height = 0;
  for (const Band band : bands) height += least_band_height(lane, band);
  return height;
}

int Timeline::gutter() const {
  return fontMetrics().horizontalAdvance(store().is_dump() ? "Blocks" : "Other") + 20;
}

QRect Timeline::band_area(const Plot& plot, Band band) const {
  const int whole = std::max(1, least_plot_height(plot.lane));
  int above = 0;
  for (const Band other : bands) {
    if (other < band) above += least_band_height(plot.lane, other);
  }
  const int below = above + least_band_height(plot.lane, band);
  const int top = above * plot.area.height() / whole;
  return {0, plot.area.top() + top, plot.area.width(), below * plot.area.height() / whole - top};
}

QRect Timeline::track_area(const Plot& plot, Band band, std::size_t track) const {
  const QRect area = band_area(plot, band);
  const auto count = static_cast<int>(tracks_of(index_of(plot.lane), band).size());
  const int thickest = fontMetrics().height() * (band == Band::other ? 1 : 2) + 1;
  const int pitch = std::clamp((area.height() - 2 * band_padding + 1) / count, 2, thickest);
  const int top = area.top() + (area.height() - pitch * count + 1) / 2;
  return {0, top + static_cast<int>(track) * pitch, area.width(), pitch > 2 ? pitch - 1 : pitch};
}

QRect Timeline::box_of(const Plot& plot, Index command) const {
  const CommandRow& row = store().commands[command];
  QRect box = track_area(plot, row.band, session().capture()->index.track_of[command]);
  box.setLeft(pixel(plot.scale, plot.scale.x_of(row.start)));
  box.setWidth(std::max(least_bar_width, pixel(plot.scale, plot.scale.x_of(row.end)) - box.left()));
  return box;
}

Index Timeline::command_at(const Plot& plot, QPoint point) const {
  // The nearest track with a bar near the pointer; in a crowd, its worst.
  Index picked = no_index;
  int nearest = 6;
  for (const Band band : bands) {
    const std::vector<Track>& tracks = tracks_of(index_of(plot.lane), band);
    for (std::size_t number = 0; number < tracks.size(); ++number) {
      const QRect area = track_area(plot, band, number);
      const int distance = std::max({area.top() - point.y(), point.y() - area.bottom(), 0});
      if (distance >= nearest) continue;
      for (const double reach : {1.0, 4.0}) {
        const Track::Run run = tracks[number].touching(plot.scale.time_at(point.x() - reach),
                                                       plot.scale.time_at(point.x() + reach));
        if (run.size() == 0) continue;
        const Track::Run started = tracks[number].starting(plot.scale.time_at(point.x() - reach),
                                                           plot.scale.time_at(point.x() + reach));
        picked =
            tracks[number].command(started.size() == 0 ? run.begin : tracks[number].worst_entry(started));
        nearest = distance;
        break;
      }
    }
  }
  return picked;
}

void Timeline::paint_plot(QPainter& painter, const Plot& plot) const {
  painter.setPen(colours().muted);
  const QColor faint = colours().tint(colours().line, 0.6F);
  for (const Band band : bands) {
    const QRect area = band_area(plot, band);
    if (area.height() == 0) continue;
    if (area.top() != plot.area.top()) painter.fillRect(QRect(0, area.top(), area.width(), 1), faint);
    painter.drawText(area.adjusted(10, 0, 0, 0), Qt::AlignVCenter,
                     store().is_dump() ? "Blocks" : band_names[static_cast<std::size_t>(band)]);
  }
  painter.setClipRect(plot.area.adjusted(gutter(), -3, 0, 0));
  paint_stems(painter, plot);
  for (const Band band : bands) {
    for (std::size_t track = 0; track < tracks_of(index_of(plot.lane), band).size(); ++track) {
      paint_track(painter, plot, band, track);
    }
  }
}

// From each pin down to its bar.
void Timeline::paint_stems(QPainter& painter, const Plot& plot) const {
  for (const auto [command, x] : pinned(plot)) {
    const QRect box = box_of(plot, command);
    painter.fillRect(QRect(QPoint(x, plot.area.top() - 3), QPoint(x, box.top())),
                     colours().tint(colours().of(store().commands[command].result), 0.5F));
  }
}

void Timeline::paint_track(QPainter& painter, const Plot& plot, Band band, std::size_t number) const {
  const Track& track = tracks_of(index_of(plot.lane), band)[number];
  const QRect row = track_area(plot, band, number);
  if (row.bottom() < 0 || row.top() > viewport()->height()) return;
  const Scale& scale = plot.scale;
  BarPainter bars(painter, row, band);
  const auto add = [&](Track::Run run, double x) {
    const std::size_t last = run.end - 1;
    // In the track that takes the overflow, a command may end before an earlier one does.
    const bool outlasted = run.begin != 0 && track.reach(last) == track.reach(run.begin - 1);
    const Nanoseconds end = outlasted ? store().commands[track.command(last)].end : track.reach(last);
    const int left = pixel(scale, x);
    const int right = pixel(scale, scale.x_of(end));
    const QRect box =
        bars.add(left, right, worst(track.results(run)), run.size() > 1 || right - left < least_bar_width);
    if (run.size() > 1 || box.width() < 50 || box.height() < fontMetrics().height() - 2) return;
    bars.flush();
    paint_label(painter, box, store().commands[track.command(run.begin)]);
  };

  const Track::Run starting = track.starting(plot.from, plot.to);
  const std::size_t earliest = track.touching(plot.from, plot.to).begin;
  if (earliest < starting.begin) add({earliest, earliest + 1}, scale.x_of(track.start(earliest)));
  // Thin tracks come in numbers, and show no detail when they are full.
  const bool full = row.height() < 6 && static_cast<double>(starting.size()) > scale.right - scale.left;
  track.for_each_column(starting, scale, full ? 8 : 2, add);
  bars.flush();
}

void Timeline::paint_label(QPainter& painter, const QRect& box, const CommandRow& command) const {
  const QRect room = box.intersected(QRect(gutter(), box.top(), viewport()->width() - gutter(), box.height()))
                         .adjusted(5, 0, -4, 0);
  const QString name = text(store().names[command.name]);
  for (const QString& label : {store().is_dump() ? extent(command) : name + "  " + extent(command), name}) {
    if (painter.fontMetrics().horizontalAdvance(label) > room.width()) continue;
    const bool hollow =
        command.result == events::Result::no_pi || command.result == events::Result::unverified;
    painter.setPen(hollow ? colours().text : colours().base);
    painter.drawText(room, Qt::AlignVCenter, label);
    return;
  }
}

}  // namespace t10pi::gui
