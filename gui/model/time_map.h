#pragma once

#include <span>
#include <vector>

#include "model/rows.h"

namespace t10pi::gui {

// Maps time to a position on the axis. Both count nanoseconds, but an idle stretch may be folded to less.
class TimeMap {
 public:
  struct Fold {
    Nanoseconds from = 0;
    Nanoseconds to = 0;
    double position = 0;  // Of `from`. Every fold is fold_width() long.
  };

  TimeMap() = default;
  // `by_start` holds every index of `commands`, in the order they start.
  static TimeMap linear(std::span<const CommandRow> commands, std::span<const Index> by_start);
  static TimeMap folded(std::span<const CommandRow> commands, std::span<const Index> by_start);

  [[nodiscard]] double position(Nanoseconds time) const;
  [[nodiscard]] Nanoseconds time(double position) const;
  [[nodiscard]] double length() const { return position(last_); }
  [[nodiscard]] std::span<const Fold> folds() const { return folds_; }
  [[nodiscard]] double fold_width() const { return fold_width_; }

 private:
  Nanoseconds first_ = 0;
  Nanoseconds last_ = 0;
  double fold_width_ = 0;
  std::vector<Fold> folds_;
};

// The positions that are on screen.
struct Span {
  double begin = 0;
  double end = 1;

  [[nodiscard]] double width() const { return end - begin; }
  [[nodiscard]] double middle() const { return (begin + end) / 2; }
  // `anchor` stays where it is on screen. A factor above 1 shows less.
  [[nodiscard]] Span zoomed(double anchor, double factor) const;
  [[nodiscard]] Span shifted(double by) const { return {begin + by, end + by}; }
  [[nodiscard]] Span padded(double share) const { return {begin - share * width(), end + share * width()}; }
  // Moved, and if need be resized, to lie in `bounds` and not be absurdly narrow.
  [[nodiscard]] Span within(Span bounds) const;
  [[nodiscard]] double least_width() const;
  bool operator==(const Span&) const = default;
};

// Maps time to the pixels from `left` to `right`, and back.
struct Scale {
  const TimeMap* map = nullptr;
  Span span;
  double left = 0;
  double right = 1;

  [[nodiscard]] double per_pixel() const { return span.width() / (right - left); }
  [[nodiscard]] double x_of_position(double position) const {
    return left + (position - span.begin) / per_pixel();
  }
  [[nodiscard]] double position_at(double x) const { return span.begin + (x - left) * per_pixel(); }
  [[nodiscard]] double x_of(Nanoseconds time) const { return x_of_position(map->position(time)); }
  [[nodiscard]] Nanoseconds time_at(double x) const { return map->time(position_at(x)); }
};

// The least of 1, 2, 5, 10, 20 and so on that is not below `least`.
double round_step(double least);

}  // namespace t10pi::gui
