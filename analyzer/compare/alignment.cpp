#include "compare/alignment.h"

#include <algorithm>

namespace t10pi::compare {
namespace {

// Removes the matched commands, and those that have long been overtaken. Returns how many those are.
std::uint64_t retire(Window& window, const std::vector<Match>& matches, std::size_t Match::* side,
                     std::size_t margin) {
  std::vector<bool> matched(window.size());
  std::size_t last_matched = 0;
  for (const Match& match : matches) {
    matched[match.*side] = true;
    last_matched = std::max(last_matched, match.*side);
  }
  std::size_t kept = 0;
  for (std::size_t at = last_matched - std::min(last_matched, margin); at < window.size(); ++at) {
    if (!matched[at]) window[kept++] = window[at];
  }
  const std::size_t given_up = window.size() - kept - matches.size();
  window.resize(kept);
  return given_up;
}

std::size_t side_behind(const Window& first, const Window& second, const Bearings& bearings) {
  const double time = first.back().end;
  return time + bearings.shift_at(time).offset < second.back().end ? 0 : 1;
}

}  // namespace

Alignment align(const std::array<Feed, 2>& feeds, std::size_t capacity, Point earlier,
                const std::function<void(const Pair&)>& on_pair) {
  Window& first = feeds[0].window;
  Window& second = feeds[1].window;
  Alignment result;
  Matcher matcher;
  std::array<bool, 2> ended{};
  while (!ended[0] || !ended[1]) {
    for (std::size_t side = 0; side < 2; ++side) {
      while (!ended[side] && feeds[side].window.size() < capacity) ended[side] = !feeds[side].read_more();
    }
    const std::vector<Match> matches = matcher.match(first, second);
    for (const Match& match : matches) {
      const Sighting& one = first[match.first];
      const Sighting& other = second[match.second];
      on_pair({one, other, !matcher.bearings()->same_lun(one, other)});
    }
    result.unmatched[0] += retire(first, matches, &Match::first, capacity / 4);
    result.unmatched[1] += retire(second, matches, &Match::second, capacity / 4);

    const auto is_stuck = [&](std::size_t side) {
      return ended[side] || feeds[side].window.size() > capacity / 4 * 3;
    };
    if (!is_stuck(0) || !is_stuck(1)) continue;
    std::size_t behind = ended[0] ? 1 : 0;
    if (!ended[0] && !ended[1]) {
      result.guessed |= !matcher.bearings();
      behind = matcher.bearings() ? side_behind(first, second, *matcher.bearings())
                                  : static_cast<std::size_t>(earlier);
    }
    Window& window = feeds[behind].window;
    const std::size_t half = window.size() / 2;
    result.unmatched[behind] += half;
    window.erase(window.begin(), window.begin() + static_cast<std::ptrdiff_t>(half));
  }
  result.unmatched[0] += first.size();
  result.unmatched[1] += second.size();
  return result;
}

}  // namespace t10pi::compare
