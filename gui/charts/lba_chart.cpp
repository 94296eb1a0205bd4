#include "charts/lba_chart.h"

#include <QPainter>
#include <algorithm>

#include "charts/crowd.h"
#include "style/symbols.h"
#include "style/text.h"
#include "style/theme.h"

namespace t10pi::gui {
namespace {

constexpr std::array directions{Band::read, Band::write};
constexpr std::size_t few = 400;  // Up to this many of a direction, commands are drawn with their extent.
constexpr int dot_size = 7;
constexpr int symbol_size = 14;
constexpr int plot_margin = 9;

const AddressTrack& addresses_of(const LaneIndex& lane, Band band) {
  return lane.addresses[static_cast<std::size_t>(band)];
}

}  // namespace

LbaChart::LbaChart(Session& session) : LaneChart(session) {
  connect(&session, &Session::capture_changed, this, [this] {
    highest_lba_ = 0;
    for (const CommandRow& command : store().commands)
      highest_lba_ = std::max(highest_lba_, command.last_lba());
  });
}

int LbaChart::least_plot_height(Index lane) const {
  const auto has_none = [](const AddressTrack& addresses) { return addresses.track.empty(); };
  return fontMetrics().height() * (std::ranges::all_of(index_of(lane).addresses, has_none) ? 2 : 4);
}

int LbaChart::gutter() const {
  return fontMetrics().horizontalAdvance(QString::number(std::max<std::uint64_t>(highest_lba_, 1000))) + 20;
}

std::vector<Misplacement> LbaChart::misplaced_in(const Plot& plot) const {
  constexpr std::size_t most = 100;
  std::vector<Misplacement> found;
  const std::span<const Misplacement> all = store().misplacements;
  for (const auto [command, x] : pinned(plot)) {
    const auto block = std::ranges::lower_bound(all, command, {}, &Misplacement::command);
    if (block != all.end() && block->command == command && found.size() < most) found.push_back(*block);
  }
  return found;
}

// What must fit beside the commands' first blocks.
std::vector<std::uint64_t> LbaChart::further_addresses(const Plot& plot) const {
  std::vector<std::uint64_t> lbas;
  for (const AddressTrack& addresses : index_of(plot.lane).addresses) {
    const Track::Run run = addresses.track.touching(plot.from, plot.to);
    for (std::size_t entry = run.begin; run.size() <= few && entry < run.end; ++entry) {
      lbas.push_back(store().commands[addresses.track.command(entry)].last_lba());
    }
  }
  for (const Misplacement& block : misplaced_in(plot)) lbas.push_back(block.belongs_to);
  return lbas;
}

LbaChart::Heights LbaChart::heights_of(const Plot& plot) const {
  const std::vector<std::uint64_t> further = further_addresses(plot);
  std::vector<std::uint64_t> extremes = further;
  std::array<std::size_t, 2> commands{};
  for (const Band band : directions) {
    const AddressTrack& addresses = addresses_of(index_of(plot.lane), band);
    const Track::Run run = addresses.track.touching(plot.from, plot.to);
    if (run.size() == 0) continue;
    commands[static_cast<std::size_t>(band)] = run.size();
    const LbaRange range = addresses.range(run);
    extremes.insert(extremes.end(), {range.first, range.last});
  }
  if (commands[0] + commands[1] == 0) return {};
  const auto [low, high] = std::ranges::minmax(extremes);
  const double top = plot.area.top() + plot_margin;
  const double bottom = plot.area.bottom() - plot_margin;
  if (const std::optional<LbaRange>& wanted = session().filter().lbas) {
    const std::uint64_t last = std::clamp(std::max(highest_lba_, high), wanted->first, wanted->last);
    return {{{wanted->first, last}, std::nullopt, top, bottom}, commands};
  }
  VoidFinder finder({low, high});
  for (const std::uint64_t lba : further) finder.exclude(lba);
  for (const AddressTrack& addresses : index_of(plot.lane).addresses)
    finder.exclude(addresses, addresses.track.touching(plot.from, plot.to));
  return {{{low, high}, finder.found(), top, bottom}, commands};
}

QRect LbaChart::extent_of(const Plot& plot, const Heights& heights, const CommandRow& command) {
  if (command.lba > heights.lbas().last || command.last_lba() < heights.lbas().first) return {};
  QRectF box(QPointF(pixel(plot.scale, plot.scale.x_of(command.start)),
                     heights.y_of(command.last_lba()) - heights.per_block()),
             QPointF(pixel(plot.scale, plot.scale.x_of(command.end)), heights.y_of(command.lba)));
  const QPointF centre = box.center();
  const double least = is_flagged(command.result) ? symbol_size : dot_size;
  box.setSize(box.size().expandedTo({least, least}));
  box.moveCenter(centre);
  return box.toRect();
}

QRect LbaChart::box_of(const Plot& plot, Index command) const {
  const CommandRow& row = store().commands[command];
  if (!row.has_lba || row.band == Band::other || row.end < plot.from || row.start > plot.to) return {};
  return extent_of(plot, heights_of(plot), row);
}

Index LbaChart::command_at(const Plot& plot, QPoint point) const {
  const Heights heights = heights_of(plot);
  Index picked = no_index;
  std::pair<bool, int> best;  // Flagged commands are drawn on top; then the nearest wins.
  for (const AddressTrack& addresses : index_of(plot.lane).addresses) {
    const Track::Run run = addresses.track.touching(plot.scale.time_at(point.x() - plot_margin),
                                                    plot.scale.time_at(point.x() + plot_margin));
    for (std::size_t entry = run.begin; entry < run.end; ++entry) {
      const CommandRow& command = store().commands[addresses.track.command(entry)];
      const QRect box = extent_of(plot, heights, command);
      if (box.isNull() || !box.adjusted(-2, -2, 2, 2).contains(point)) continue;
      const std::pair rank{is_flagged(command.result), -(box.center() - point).manhattanLength()};
      if (picked != no_index && rank <= best) continue;
      picked = addresses.track.command(entry);
      best = rank;
    }
  }
  return picked;
}

void LbaChart::paint_plot(QPainter& painter, const Plot& plot) const {
  const Heights heights = heights_of(plot);
  if (heights.commands() == 0) {
    painter.setPen(colours().muted);
    painter.drawText(plot.area, Qt::AlignCenter,
                     tr("No read or write with an address in this stretch of time"));
    return;
  }
  paint_scale(painter, plot, heights);
  painter.setClipRect(plot.area.adjusted(gutter(), 0, 0, 0));
  if (std::ranges::max(heights.in_view) > few) paint_many(painter, plot, heights);
  for (const Band band : {heights.rarer() == Band::read ? Band::write : Band::read, heights.rarer()}) {
    if (heights.count(band) <= few) paint_few(painter, plot, heights, band);
  }
  paint_misplaced(painter, plot, heights);
  paint_flagged(painter, plot, heights);
}

void LbaChart::paint_scale(QPainter& painter, const Plot& plot, const Heights& heights) const {
  const int line = fontMetrics().height();
  const auto row = [&](double top, double bottom) {
    return QRectF(gutter(), top, plot.area.width(), bottom - top).toRect();
  };
  if (!index_of(plot.lane).flagged.empty())
    painter.fillRect(row(plot.area.top(), plot.area.top() + 1), colours().line);
  if (const std::optional<LbaRange>& folded = heights.folded()) {
    painter.fillRect(
        row(heights.y_of(folded->last) + 7, heights.y_of(folded->first) - heights.per_block() - 7),
        QBrush(colours().no_pi, Qt::BDiagPattern));
  }
  painter.setPen(colours().muted);
  for (const std::uint64_t lba : heights.marks(1.3 * line)) {
    const auto y = static_cast<int>(heights.y_of(lba) - heights.per_block() / 2);
    painter.fillRect(row(y, y + 1), colours().tint(colours().line, 0.6F));
    painter.drawText(QRect(0, y - line, gutter() - 8, 2 * line), Qt::AlignRight | Qt::AlignVCenter,
                     QString::number(lba));
  }
}

// Reads are round and writes are square.
void LbaChart::paint_few(QPainter& painter, const Plot& plot, const Heights& heights, Band band) const {
  const Track& track = addresses_of(index_of(plot.lane), band).track;
  const Track::Run run = track.touching(plot.from, plot.to);
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing, band == Band::read);
  for (std::size_t entry = run.begin; entry < run.end; ++entry) {
    const CommandRow& command = store().commands[track.command(entry)];
    const QRect box = extent_of(plot, heights, command);
    const bool under_symbol = is_flagged(command.result) && box.size() == QSize(symbol_size, symbol_size);
    if (box.isNull() || under_symbol) continue;
    const QColor colour = colours().of(command.result, band);
    painter.setPen(colour);
    painter.setBrush(command.result == events::Result::good ? colour : colours().tint(colour, 0.2F));
    const double radius = band == Band::read ? dot_size / 2.0 : 0;
    painter.drawRoundedRect(QRectF(box).adjusted(0.5, 0.5, -0.5, -0.5), radius, radius);
  }
  painter.restore();
}

// One cell of a small image for each command, which is quick enough for millions.
void LbaChart::paint_many(QPainter& painter, const Plot& plot, const Heights& heights) const {
  const int cell = heights.commands() > 20 * few ? 2 : 4;
  const QSize cells = plot.area.size() / cell + QSize(1, 1);
  Crowd crowd(static_cast<std::size_t>(cells.width()), static_cast<std::size_t>(cells.height()));
  const double top = plot.area.top();
  const double per_pixel = 1.0 / cell;
  for (const Band band : directions) {
    if (heights.count(band) <= few) continue;
    const AddressTrack& addresses = addresses_of(index_of(plot.lane), band);
    const Track& track = addresses.track;
    track.for_each_column(
        track.starting(plot.from, plot.to), plot.scale, cell, [&](Track::Run run, double x) {
          // Where every command is flagged, symbols will cover the cells.
          if ((track.results(run) & (only(events::Result::good) | only(events::Result::no_pi))) == 0) return;
          const auto column = static_cast<std::size_t>(std::clamp(x / cell, 0.0, cells.width() - 1.0));
          const Crowd::Mark mark = Crowd::mark(band, track.results(run) != only(events::Result::no_pi));
          for (const std::uint64_t lba : std::span(addresses.lbas).subspan(run.begin, run.size())) {
            if (!heights.shows(lba)) continue;
            const auto line = static_cast<int>((heights.y_of(lba) - top) * per_pixel);
            crowd.add(column, static_cast<std::size_t>(line), mark);
          }
        });
  }
  const bool lopsided = 5 * heights.count(heights.rarer()) < heights.commands();
  painter.drawImage(QRect(plot.area.topLeft(), cells * cell),
                    crowd.image(lopsided ? std::optional(heights.rarer()) : std::nullopt));
}

// The worst command in each square of a grid gets its symbol.
void LbaChart::paint_flagged(QPainter& painter, const Plot& plot, const Heights& heights) const {
  const double square = heights.commands() <= few ? 2 : symbol_size;
  std::vector<std::pair<ResultSet, Index>> column(static_cast<std::size_t>(plot.area.height() / square) + 1);
  std::vector<std::pair<ResultSet, Index>> chosen;
  for (const AddressTrack& addresses : index_of(plot.lane).addresses) {
    const Track& track = addresses.track;
    track.for_each_column(track.starting(plot.from, plot.to), plot.scale, square,
                          [&](Track::Run run, double /*x*/) {
                            if (!is_flagged(worst(track.results(run)))) return;
                            std::ranges::fill(column, std::pair{only(events::Result::good), no_index});
                            for (std::size_t entry = run.begin; entry < run.end; ++entry) {
                              if (track.result(entry) <= only(events::Result::good)) continue;
                              auto& held = column[static_cast<std::size_t>(
                                  (heights.y_of(addresses.lbas[entry]) - plot.area.top()) * (1 / square))];
                              if (track.result(entry) > held.first)
                                held = {track.result(entry), track.command(entry)};
                            }
                            std::ranges::copy_if(column, std::back_inserter(chosen),
                                                 [](const auto& held) { return held.second != no_index; });
                          });
  }
  std::ranges::sort(chosen);
  for (const auto& [result, index] : chosen) {
    const QRect box = extent_of(plot, heights, store().commands[index]);
    if (box.isNull()) continue;
    painter.drawImage(box.topLeft() + QPoint(box.width() - symbol_size, box.height() - symbol_size) / 2,
                      symbol_image(worst(result), symbol_size, devicePixelRatioF()));
  }
}

// A line from where a block was found to a ring at the address where it belongs.
void LbaChart::paint_misplaced(QPainter& painter, const Plot& plot, const Heights& heights) const {
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setBrush(colours().base);
  for (const Misplacement& block : misplaced_in(plot)) {
    const QRectF box = extent_of(plot, heights, store().commands[block.command]);
    if (box.isNull()) continue;
    const QPointF home(box.center().x(), heights.y_of(block.belongs_to) - heights.per_block() / 2);
    painter.setPen(QPen(colours().error, 1.2, Qt::DashLine));
    painter.drawLine(box.center(), home);
    painter.setPen(QPen(colours().error, 1.5));
    if (heights.shows(block.belongs_to)) painter.drawEllipse(home, 4, 4);
  }
  painter.restore();
}

}  // namespace t10pi::gui
