#include "model/time_map.h"

#include <algorithm>
#include <cmath>

namespace t10pi::gui {
namespace {

constexpr std::size_t most_folds = 400;

double length_of(const TimeMap::Fold& fold) { return static_cast<double>(fold.to - fold.from); }

double median_duration(std::span<const CommandRow> commands) {
  std::vector<Nanoseconds> sample;
  const std::size_t stride = commands.size() / 1024 + 1;
  for (std::size_t at = 0; at < commands.size(); at += stride)
    sample.push_back(commands[at].end - commands[at].start);
  const auto middle = sample.begin() + std::ssize(sample) / 2;
  std::ranges::nth_element(sample, middle);
  return std::max(static_cast<double>(*middle), 1000.0);
}

// The longest stretches in which nothing happens, longest first. A command that hangs does not keep a
// stretch busy: one timeout of 30 s would squeeze everything else.
std::vector<TimeMap::Fold> longest_pauses(std::span<const CommandRow> commands,
                                          std::span<const Index> by_start, Nanoseconds last, double usual) {
  std::vector<TimeMap::Fold> pauses;
  Nanoseconds busy_until = commands[by_start.front()].start;
  const auto pause_until = [&](Nanoseconds time) {
    if (static_cast<double>(time - busy_until) > 2 * usual) pauses.push_back({busy_until, time});
  };
  for (const Index index : by_start) {
    const CommandRow& command = commands[index];
    pause_until(command.start);
    const bool hangs = static_cast<double>(command.end - command.start) > 1000 * usual;
    busy_until = std::max(busy_until, hangs ? command.start + static_cast<Nanoseconds>(usual) : command.end);
  }
  pause_until(last);
  const std::size_t kept = std::min(pauses.size(), most_folds + 1);
  std::ranges::partial_sort(pauses, pauses.begin() + static_cast<std::ptrdiff_t>(kept), std::greater{},
                            length_of);
  pauses.resize(kept);
  return pauses;
}

// Together, folds take at most a fifth of the axis.
double width_of_folds(double unfolded, std::size_t count) {
  return std::max(1.0, unfolded / static_cast<double>(std::max<std::size_t>(80, 4 * count)));
}

}  // namespace

TimeMap TimeMap::linear(std::span<const CommandRow> commands, std::span<const Index> by_start) {
  TimeMap map;
  if (commands.empty()) return map;
  map.first_ = commands[by_start.front()].start;
  map.last_ = std::ranges::max_element(commands, {}, &CommandRow::end)->end;
  return map;
}

TimeMap TimeMap::folded(std::span<const CommandRow> commands, std::span<const Index> by_start) {
  TimeMap map = linear(commands, by_start);
  if (commands.empty()) return map;
  std::vector<Fold> pauses = longest_pauses(commands, by_start, map.last_, median_duration(commands));

  // Where pauses are too many to fold them all, they are the workload's rhythm: only far longer ones fold.
  const double rhythm = pauses.size() > most_folds ? 2 * length_of(pauses.back()) : 0;
  Nanoseconds unfolded = map.last_ - map.first_;
  std::size_t count = 0;
  for (std::size_t tried = 0; tried < pauses.size() && length_of(pauses[tried]) > rhythm; ++tried) {
    unfolded -= pauses[tried].to - pauses[tried].from;
    const double width = width_of_folds(static_cast<double>(unfolded), tried + 1);
    if (length_of(pauses[tried]) < 4 * width) continue;
    count = tried + 1;
    map.fold_width_ = width;
  }

  pauses.resize(count);
  std::ranges::sort(pauses, {}, &Fold::from);
  for (Fold& pause : pauses) {
    pause.position = map.position(pause.from);
    map.folds_.push_back(pause);
  }
  return map;
}

double TimeMap::position(Nanoseconds time) const {
  const auto after = std::ranges::upper_bound(folds_, time, {}, &Fold::from);
  if (after == folds_.begin()) return static_cast<double>(time - first_);
  const Fold& fold = *std::prev(after);
  if (time >= fold.to) return fold.position + fold_width_ + static_cast<double>(time - fold.to);
  return fold.position + fold_width_ * static_cast<double>(time - fold.from) / length_of(fold);
}

Nanoseconds TimeMap::time(double position) const {
  const auto whole = [](double value) { return static_cast<Nanoseconds>(std::round(value)); };
  const auto after = std::ranges::upper_bound(folds_, position, {}, &Fold::position);
  if (after == folds_.begin()) return first_ + whole(position);
  const Fold& fold = *std::prev(after);
  const double into = position - fold.position;
  return into >= fold_width_ ? fold.to + whole(into - fold_width_)
                             : fold.from + whole(into / fold_width_ * length_of(fold));
}

Span Span::zoomed(double anchor, double factor) const {
  factor = std::min(factor, width() / least_width());
  return {anchor - (anchor - begin) / factor, anchor + (end - anchor) / factor};
}

// Far from 0, doubles are too coarse for nanoseconds.
double Span::least_width() const { return std::max(1000.0, std::abs(middle()) * 1e-11); }

Span Span::within(Span bounds) const {
  const double size = std::max(width(), least_width());
  if (size >= bounds.width()) return bounds;
  const double first = std::clamp(middle() - size / 2, bounds.begin, bounds.end - size);
  return {first, first + size};
}

double round_step(double least) {
  if (least <= 1) return 1;
  const double power = std::pow(10.0, std::floor(std::log10(least)));
  for (const double factor : {1.0, 2.0, 5.0}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

}  // namespace t10pi::gui
