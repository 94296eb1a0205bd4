#pragma once

#include "charts/lane_chart.h"

namespace t10pi::gui {

// Each command as a bar from its CDB to its status, in a band for reads, writes or others.
class Timeline final : public LaneChart {
 public:
  using LaneChart::LaneChart;

 private:
  [[nodiscard]] int least_plot_height(Index lane) const override;
  [[nodiscard]] int gutter() const override;
  void paint_plot(QPainter& painter, const Plot& plot) const override;
  [[nodiscard]] QRect box_of(const Plot& plot, Index command) const override;
  [[nodiscard]] Index command_at(const Plot& plot, QPoint point) const override;

  [[nodiscard]] int least_band_height(Index lane, Band band) const;
  [[nodiscard]] QRect band_area(const Plot& plot, Band band) const;
  [[nodiscard]] QRect track_area(const Plot& plot, Band band, std::size_t track) const;
  void paint_stems(QPainter& painter, const Plot& plot) const;
  void paint_track(QPainter& painter, const Plot& plot, Band band, std::size_t number) const;
  void paint_label(QPainter& painter, const QRect& box, const CommandRow& command) const;
};

}  // namespace t10pi::gui
