#pragma once

#include "charts/lane_chart.h"

namespace t10pi::gui {

// Reads and writes by address and time. Each lane fits its scale to what is in view, or to the LBA filter.
class LbaChart final : public LaneChart {
 public:
  explicit LbaChart(Session& session);

 private:
  struct Heights : AddressScale {
    std::array<std::size_t, 2> in_view{};  // Commands, by Band.

    [[nodiscard]] std::size_t count(Band band) const { return in_view[static_cast<std::size_t>(band)]; }
    [[nodiscard]] std::size_t commands() const { return in_view[0] + in_view[1]; }
    [[nodiscard]] Band rarer() const {
      return count(Band::read) <= count(Band::write) ? Band::read : Band::write;
    }
  };

  [[nodiscard]] int least_plot_height(Index lane) const override;
  [[nodiscard]] int gutter() const override;
  void paint_plot(QPainter& painter, const Plot& plot) const override;
  [[nodiscard]] QRect box_of(const Plot& plot, Index command) const override;
  [[nodiscard]] Index command_at(const Plot& plot, QPoint point) const override;

  [[nodiscard]] Heights heights_of(const Plot& plot) const;
  [[nodiscard]] std::vector<std::uint64_t> further_addresses(const Plot& plot) const;
  [[nodiscard]] std::vector<Misplacement> misplaced_in(const Plot& plot) const;
  [[nodiscard]] static QRect extent_of(const Plot& plot, const Heights& heights, const CommandRow& command);
  void paint_scale(QPainter& painter, const Plot& plot, const Heights& heights) const;
  void paint_few(QPainter& painter, const Plot& plot, const Heights& heights, Band band) const;
  void paint_many(QPainter& painter, const Plot& plot, const Heights& heights) const;
  void paint_flagged(QPainter& painter, const Plot& plot, const Heights& heights) const;
  void paint_misplaced(QPainter& painter, const Plot& plot, const Heights& heights) const;

  std::uint64_t highest_lba_ = 0;
};

}  // namespace t10pi::gui
