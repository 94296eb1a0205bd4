#include "model/track.h"

#include <bit>

namespace t10pi::gui {
namespace {

constexpr std::size_t group = 16;

std::size_t first_from(std::span<const Nanoseconds> times, Nanoseconds time) {
  return static_cast<std::size_t>(std::ranges::lower_bound(times, time) - times.begin());
}

}  // namespace

events::Result worst(ResultSet results) {
  return static_cast<events::Result>(std::bit_width(results | 1U) - 1);
}

void Track::add(Index index, const CommandRow& command) {
  starts_.push_back(command.start);
  reaches_.push_back(reaches_.empty() ? command.end : std::max(command.end, reaches_.back()));
  commands_.push_back(index);
  levels_.front().push_back(only(command.result));
}

void Track::finish() {
  starts_.shrink_to_fit();
  reaches_.shrink_to_fit();
  commands_.shrink_to_fit();
  while (levels_.back().size() > group) {
    const std::vector<ResultSet>& below = levels_.back();
    std::vector<ResultSet> level((below.size() + group - 1) / group);
    for (std::size_t at = 0; at < below.size(); ++at) level[at / group] |= below[at];
    levels_.push_back(std::move(level));
  }
}

Track::Run Track::starting(Nanoseconds from, Nanoseconds to) const {
  const std::size_t begin = first_from(starts_, from);
  return {begin, std::max(begin, first_from(starts_, to + 1))};
}

Track::Run Track::touching(Nanoseconds from, Nanoseconds to) const {
  const std::size_t begin = first_from(reaches_, from);
  return {begin, std::max(begin, first_from(starts_, to + 1))};
}

ResultSet Track::results(Run run) const {
  ResultSet found = 0;
  for (std::size_t depth = 0; run.begin < run.end; ++depth) {
    const std::vector<ResultSet>& level = levels_[depth];
    const bool top = depth + 1 == levels_.size();
    while (run.begin < run.end && (top || run.begin % group != 0)) found |= level[run.begin++];
    while (run.begin < run.end && run.end % group != 0) found |= level[--run.end];
    run = {run.begin / group, run.end / group};
  }
  return found;
}

std::size_t Track::worst_entry(Run run) const {
  const ResultSet wanted = only(worst(results(run)));
  while (run.size() > 1) {
    const Run half{run.begin, run.begin + run.size() / 2};
    run = (results(half) & wanted) != 0 ? half : Run{half.end, run.end};
  }
  return run.begin;
}

std::size_t Track::gallop(Run run, Nanoseconds time) const {
  std::size_t step = 1;
  while (step <= run.size() && starts_[run.begin + step - 1] < time) {
    run.begin += step;
    step *= 2;
  }
  return run.begin + first_from(std::span(starts_).subspan(run.begin, std::min(step, run.size())), time);
}

}  // namespace t10pi::gui
