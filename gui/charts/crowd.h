#pragma once

#include <QImage>
#include <cstdint>
#include <optional>
#include <vector>

#include "model/rows.h"

namespace t10pi::gui {

// Commands that are too many to draw one by one, as the cells of a grid. Neither direction hides the other.
class Crowd {
 public:
  using Mark = std::uint8_t;
  static constexpr Mark mark(Band band, bool with_pi) {
    return static_cast<Mark>((with_pi ? 3U : 1U) << (band == Band::read ? 0U : 2U));
  }

  Crowd(std::size_t columns, std::size_t rows) : columns_(columns), cells_(columns * rows) {}

  void add(std::size_t column, std::size_t row, Mark what) { cells_[row * columns_ + column] |= what; }
  // Two pixels for each cell. A direction that is `rare` stands out and takes the cells that it shares;
  // without one, such a cell shows the read above the write.
  [[nodiscard]] QImage image(std::optional<Band> rare) const;

 private:
  std::size_t columns_;
  std::vector<Mark> cells_;
};

}  // namespace t10pi::gui
