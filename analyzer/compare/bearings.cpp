#include "compare/bearings.h"

#include <algorithm>
#include <cmath>

namespace t10pi::compare {
namespace {

// How much faster one clock may run than the other. Between two anchors most of that cancels.
constexpr double drift_beyond_anchors = 1e-2;
constexpr double drift_between_anchors = 1e-3;
constexpr double timestamp_resolution = 1000;

}  // namespace

Bearings::Bearings(const Window& first, const Window& second, std::span<const Match> anchors) {
  std::map<std::pair<Lun, Lun>, std::size_t> lun_votes;
  for (const Match& anchor : anchors) {
    const Sighting& one = first[anchor.first];
    const Sighting& other = second[anchor.second];
    // Nearer the initiator a command starts earlier and ends later, so its middle shows the clocks alone.
    if (one.status && other.status) {
      const double delay = std::abs((one.end - one.start) - (other.end - other.start)) / 2;
      ticks_.push_back({one.middle(), other.middle() - one.middle(), delay});
    } else {
      ticks_.push_back({one.middle(), other.start - one.start, 0});
    }
    sessions_.emplace(one.session, other.session);
    seconds_.insert(other.session);
    ++lun_votes[{one.lun, other.lun}];
    const int vote = one.label == other.label ? 1 : -1;
    label_votes_[one.session] += vote;
    all_label_votes_ += vote;
  }
  std::ranges::sort(ticks_, {}, &Tick::time);
  for (const auto& [luns, votes] : lun_votes) {
    Lun& best = luns_.try_emplace(luns.first, luns.second).first->second;
    if (votes > lun_votes.at({luns.first, best})) best = luns.second;
  }
}

Bearings::Shift Bearings::shift_at(double time) const {
  const auto next =
      static_cast<std::size_t>(std::ranges::lower_bound(ticks_, time, {}, &Tick::time) - ticks_.begin());
  const double noise = timestamp_resolution + 3 * jitter_around(next);
  if (next == 0 || next == ticks_.size()) {
    const Tick& nearest = next == 0 ? ticks_.front() : ticks_.back();
    return {nearest.offset, noise + drift_beyond_anchors * std::abs(time - nearest.time), nearest.delay};
  }
  const Tick& before = ticks_[next - 1];
  const Tick& after = ticks_[next];
  // A clock may have been set anywhere between the two.
  const double step = after.offset - before.offset;
  return {before.offset + step * (time - before.time) / (after.time - before.time),
          noise + std::abs(step) + drift_between_anchors * std::min(time - before.time, after.time - time),
          std::max(before.delay, after.delay)};
}

// The median change of the offset from one anchor to the next.
double Bearings::jitter_around(std::size_t tick) const {
  constexpr std::size_t reach = 5;
  std::vector<double> steps;
  for (std::size_t at = std::max(tick, reach + 1) - reach; at < std::min(ticks_.size(), tick + reach); ++at) {
    steps.push_back(std::abs(ticks_[at].offset - ticks_[at - 1].offset));
  }
  std::ranges::sort(steps);
  return steps.empty() ? 0 : steps[steps.size() / 2];
}

bool Bearings::keeps_labels(const Sighting& first) const {
  const auto votes = label_votes_.find(first.session);
  return (votes != label_votes_.end() ? votes->second : all_label_votes_) > 0;
}

bool Bearings::same_session(const Sighting& first, const Sighting& second) const {
  return sessions_.contains({first.session, second.session});
}

bool Bearings::same_lun(const Sighting& first, const Sighting& second) const {
  const auto usual = luns_.find(first.lun);
  return first.lun == second.lun || (usual != luns_.end() && usual->second == second.lun);
}

}  // namespace t10pi::compare
