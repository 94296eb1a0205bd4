#include "compare/pairing.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

namespace t10pi::compare {
namespace {

// What two commands must share.
struct Rule {
  bool label = false;  // Rules with it serve sessions that keep their labels, and the others the rest.
  bool request = false;
  bool content = false;

  // With both, the status must be the same too. Nothing differs then, so any of several candidates will do.
  [[nodiscard]] bool takes_any() const { return request && content; }
};

// Surest first. The last three find commands whose CDB was changed.
constexpr auto pairing_rules = std::to_array<Rule>({
    {.label = true, .request = true, .content = true},
    {.label = true, .request = true},
    {.request = true, .content = true},
    {.request = true},
    {.label = true, .content = true},
    {.label = true},
    {.content = true},
});

constexpr int candidates_each_way = 8;
constexpr double leeway_of_numbered = 1e9;

class Pairing {
 public:
  Pairing(const Window& first, const Window& second, const Bearings& bearings, std::vector<Match>& matches)
      : first_(first),
        second_(second),
        bearings_(bearings),
        matches_(matches),
        first_taken_(first.size()),
        second_taken_(second.size()) {
    for (const Match& match : matches) first_taken_[match.first] = second_taken_[match.second] = true;
  }

  void apply(const Rule& rule) {
    rule_ = rule;
    Pool firsts;
    Pool seconds;
    for (std::size_t at = 0; at < first_.size(); ++at) {
      if (!first_taken_[at] && applies_to(first_[at]) && bearings_.keeps_labels(first_[at]) == rule.label)
        firsts.insert(first_entry(at));
    }
    for (std::size_t at = 0; at < second_.size() && !firsts.empty(); ++at) {
      if (!second_taken_[at] && applies_to(second_[at]))
        seconds.insert({key_of(second_[at]), second_[at].middle(), at});
    }
    for (auto one = firsts.begin(); one != firsts.end();) {
      const std::optional<Entry> other = partner_of(*one, firsts, seconds);
      if (!other) {
        ++one;
        continue;
      }
      matches_.push_back({one->index, other->index});
      first_taken_[one->index] = second_taken_[other->index] = true;
      seconds.erase(*other);
      one = firsts.erase(one);
    }
  }

 private:
  struct Entry {
    std::uint64_t key = 0;
    double time = 0;  // Of its middle, by the second capture's clock.
    std::size_t index = 0;

    bool operator<(const Entry& other) const {
      return std::tie(key, time, index) < std::tie(other.key, other.time, other.index);
    }
  };
  using Pool = std::set<Entry>;

  [[nodiscard]] bool applies_to(const Sighting& command) const {
    return rule_.request || !rule_.content || command.has_telling_data();
  }

  [[nodiscard]] std::uint64_t key_of(const Sighting& command) const {
    return hash_of({rule_.label ? command.label : 0, rule_.request ? command.request : 0,
                    rule_.content ? command.content : 0,
                    rule_.takes_any() ? command.status.value_or(0xFFFF) : 0U,
                    rule_.takes_any() ? command.sense : 0});
  }

  [[nodiscard]] Entry first_entry(std::size_t index) const {
    const double middle = first_[index].middle();
    return {key_of(first_[index]), middle + bearings_.shift_at(middle).offset, index};
  }

  [[nodiscard]] bool may_be_one(const Sighting& one, const Sighting& other) const {
    const bool same_session = bearings_.same_session(one, other);
    const bool sessions_are_open = !bearings_.knows_first(one) || !bearings_.knows_second(other);
    if (!same_session && !(sessions_are_open && rule_.request)) return false;
    const bool is_identified = rule_.label && one.numbered && same_session;
    if (!is_identified && !bearings_.same_lun(one, other)) return false;

    const Bearings::Shift shift = bearings_.shift_at(one.middle());
    double leeway = shift.doubt + (one.status && other.status ? 0 : 2 * shift.delay);
    if (is_identified) {
      leeway += leeway_of_numbered;
    } else if (!rule_.request && !rule_.content) {
      leeway = 0;  // The next command may take the tag at once.
    }
    return one.start + shift.offset - leeway <= other.end && other.start <= one.end + shift.offset + leeway;
  }

  // The entry nearest in time of those that fit, unless another is about as near.
  template <typename Fits>
  [[nodiscard]] std::optional<Entry> nearest(const Pool& pool, const Entry& to, Fits fits) const {
    std::optional<Entry> best;
    double best_distance = std::numeric_limits<double>::infinity();
    double next_distance = best_distance;
    auto each = pool.lower_bound({to.key, to.time, 0});
    for (int step = 0; step < candidates_each_way && each != pool.begin(); ++step) --each;
    for (int step = 0; step < 2 * candidates_each_way && each != pool.end(); ++step, ++each) {
      if (each->key != to.key || !fits(each->index)) continue;
      const double distance = std::abs(each->time - to.time);
      next_distance = std::min(next_distance, std::max(best_distance, distance));
      if (distance < best_distance) best = *each;
      best_distance = std::min(best_distance, distance);
    }
    return rule_.takes_any() || next_distance > 2 * best_distance ? best : std::nullopt;
  }

  [[nodiscard]] std::optional<Entry> partner_of(const Entry& one, const Pool& firsts,
                                                const Pool& seconds) const {
    const std::optional<Entry> other =
        nearest(seconds, one, [&](std::size_t at) { return may_be_one(first_[one.index], second_[at]); });
    if (!other || rule_.takes_any()) return other;
    const std::optional<Entry> back = nearest(
        firsts, *other, [&](std::size_t at) { return may_be_one(first_[at], second_[other->index]); });
    return back && back->index == one.index ? other : std::nullopt;
  }

  const Window& first_;
  const Window& second_;
  const Bearings& bearings_;
  std::vector<Match>& matches_;
  std::vector<bool> first_taken_;
  std::vector<bool> second_taken_;
  Rule rule_;
};

}  // namespace

void pair_the_rest(const Window& first, const Window& second, const Bearings& bearings,
                   std::vector<Match>& matches) {
  Pairing pairing(first, second, bearings, matches);
  for (const Rule& rule : pairing_rules) pairing.apply(rule);
}

}  // namespace t10pi::compare
