#pragma once

#include <map>
#include <set>
#include <span>
#include <utility>

#include "compare/sighting.h"

namespace t10pi::compare {

// One command, by its place in each window.
struct Match {
  std::size_t first = 0;
  std::size_t second = 0;
};

// How two captures relate, as shown by some commands that both are known to hold: their clocks, which
// sessions and LUNs correspond, and whether task tags survive the way from one point to the other.
class Bearings {
 public:
  // What to add to a time of the first capture, and how far that may be off.
  struct Shift {
    double offset = 0;
    double doubt = 0;
    double delay = 0;  // Of a frame, from one point to the other.
  };

  // There must be an anchor.
  Bearings(const Window& first, const Window& second, std::span<const Match> anchors);

  [[nodiscard]] Shift shift_at(double time) const;
  [[nodiscard]] bool keeps_labels(const Sighting& first) const;
  [[nodiscard]] bool knows_first(const Sighting& first) const { return label_votes_.contains(first.session); }
  [[nodiscard]] bool knows_second(const Sighting& second) const { return seconds_.contains(second.session); }
  [[nodiscard]] bool same_session(const Sighting& first, const Sighting& second) const;
  [[nodiscard]] bool same_lun(const Sighting& first, const Sighting& second) const;

 private:
  struct Tick {
    double time = 0;
    double offset = 0;
    double delay = 0;
  };

  [[nodiscard]] double jitter_around(std::size_t tick) const;

  std::vector<Tick> ticks_;
  std::set<std::pair<std::uint64_t, std::uint64_t>> sessions_;
  std::set<std::uint64_t> seconds_;
  std::map<Lun, Lun> luns_;  // What each of the first's is most often at the second point.
  std::map<std::uint64_t, std::int64_t> label_votes_;  // By the first's session: kept, less changed.
  std::int64_t all_label_votes_ = 0;
};

}  // namespace t10pi::compare
