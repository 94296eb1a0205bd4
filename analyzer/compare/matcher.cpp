#include "compare/matcher.h"

#include <algorithm>

#include "compare/pairing.h"

namespace t10pi::compare {
namespace {

using Key = std::optional<std::uint64_t>;

struct AnchorKind {
  Key (*key_of)(const Sighting&);
  bool same_data = false;
  bool is_proof = false;  // That the captures are of the same traffic.
};

// Best first. The last two serve captures in which no command's data is whole and unchanged.
constexpr auto anchor_kinds = std::to_array<AnchorKind>({
    {[](const Sighting& it) {
       return it.numbered && it.has_telling_data() ? Key(hash_of({it.request, it.content, it.label})) : Key();
     },
     true, true},
    {[](const Sighting& it) {
       return it.has_telling_data() ? Key(hash_of({it.request, it.content})) : Key();
     },
     true},
    {[](const Sighting& it) { return Key(hash_of({it.request, it.label})); }},
    {[](const Sighting& it) { return it.moves_blocks ? Key(it.request) : Key(); }},
});

using Keyed = std::vector<std::pair<std::uint64_t, std::size_t>>;

Keyed keys_that_occur_once(const Window& window, const AnchorKind& kind) {
  Keyed all;
  for (std::size_t at = 0; at < window.size(); ++at) {
    if (const Key key = kind.key_of(window[at])) all.emplace_back(*key, at);
  }
  std::ranges::sort(all);
  Keyed once;
  for (std::size_t at = 0; at < all.size(); ++at) {
    const bool repeats = (at > 0 && all[at - 1].first == all[at].first) ||
                         (at + 1 < all.size() && all[at + 1].first == all[at].first);
    if (!repeats) once.push_back(all[at]);
  }
  return once;
}

// The longest run of `pairs` in which the second's commands are in order too.
std::vector<Match> in_the_same_order(const std::vector<Match>& pairs, const Window& second) {
  constexpr std::size_t none = ~std::size_t{0};
  const auto number_of = [&](std::size_t pair) { return second[pairs[pair].second].number; };
  std::vector<std::size_t> last_of_length;
  std::vector<std::size_t> previous(pairs.size());
  for (std::size_t at = 0; at < pairs.size(); ++at) {
    const auto place = std::ranges::lower_bound(last_of_length, number_of(at), {}, number_of);
    previous[at] = place == last_of_length.begin() ? none : *std::prev(place);
    if (place == last_of_length.end()) {
      last_of_length.push_back(at);
    } else {
      *place = at;
    }
  }
  std::vector<Match> run;
  for (std::size_t at = pairs.empty() ? none : last_of_length.back(); at != none; at = previous[at]) {
    run.push_back(pairs[at]);
  }
  return run;
}

std::vector<Match> find_anchors(const Window& first, const Window& second, const AnchorKind& kind) {
  const Keyed seconds = keys_that_occur_once(second, kind);
  std::vector<Match> pairs;
  auto other = seconds.begin();
  for (const auto& [key, index] : keys_that_occur_once(first, kind)) {
    while (other != seconds.end() && other->first < key) ++other;
    if (other != seconds.end() && other->first == key) pairs.push_back({index, other->second});
  }
  std::ranges::sort(pairs, {}, [&](const Match& pair) { return first[pair.first].number; });
  return in_the_same_order(pairs, second);
}

// The times of some commands of the sessions that both captures hold, by the second's clock.
struct Times {
  std::vector<double> all;
  std::vector<double> of_transfers;

  void add(const Sighting& command, double offset) {
    all.push_back(command.middle() + offset);
    if (command.moves_blocks) of_transfers.push_back(all.back());
  }
};

std::size_t count_during(const std::vector<double>& times, const Times& other) {
  const auto span = std::ranges::minmax(other.all);
  return static_cast<std::size_t>(
      std::ranges::count_if(times, [&](double time) { return span.min <= time && time <= span.max; }));
}

// Unrelated captures share commands too: a host discovers every disk in the same way, and under the same
// tags. In related ones, most commands and most transfers match for as long as both run.
bool is_borne_out(const Window& first, const Window& second, const Bearings& bearings,
                  const std::vector<Match>& matches) {
  constexpr std::size_t beyond_chance = 3;
  std::size_t alike = 0;
  std::size_t alike_transfers = 0;
  for (const Match& match : matches) {
    if (first[match.first].request != second[match.second].request) continue;
    ++alike;
    alike_transfers += first[match.first].moves_blocks ? 1U : 0U;
  }
  if (alike < std::min({beyond_chance, first.size(), second.size()})) return false;
  Times firsts;
  Times seconds;
  for (const Sighting& command : first) {
    if (bearings.knows_first(command)) firsts.add(command, bearings.shift_at(command.middle()).offset);
  }
  for (const Sighting& command : second) {
    if (bearings.knows_second(command)) seconds.add(command, 0);
  }
  const std::size_t own_transfers = count_during(firsts.of_transfers, seconds);
  const std::size_t other_transfers = count_during(seconds.of_transfers, firsts);
  if (alike_transfers == 0 && own_transfers + other_transfers != 0) return false;
  return 2 * alike > std::min(count_during(firsts.all, seconds), count_during(seconds.all, firsts)) &&
         2 * alike_transfers >= std::min(own_transfers, other_transfers);
}

}  // namespace

std::vector<Match> Matcher::match(const Window& first, const Window& second) {
  std::vector<Match> matches;
  for (const AnchorKind& kind : anchor_kinds) {
    std::vector<Match> found = find_anchors(first, second, kind);
    if (found.empty()) continue;
    Bearings bearings(first, second, found);
    if (!kind.same_data) found.clear();
    pair_the_rest(first, second, bearings, found);
    if (!kind.is_proof && !is_borne_out(first, second, bearings, found)) continue;
    bearings_ = std::move(bearings);
    matches = std::move(found);
    break;
  }
  if (matches.empty() && bearings_) pair_the_rest(first, second, *bearings_, matches);
  std::ranges::sort(matches, {}, &Match::first);
  return matches;
}

}  // namespace t10pi::compare
