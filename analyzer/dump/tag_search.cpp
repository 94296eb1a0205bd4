#include "dump/tag_search.h"

#include <algorithm>
#include <map>

#include "dump/layout_search.h"
#include "pi/guard.h"

namespace t10pi::dump {
namespace {

constexpr std::size_t enough_tags = 1024;

struct SeenTag {
  std::uint64_t index = 0;
  std::uint64_t tag = 0;
};

// Those under a good guard, unless there are none.
std::vector<SeenTag> collect_tags(Files& files, const pi::Layout& layout, bool& has_zero_tuples) {
  std::vector<SeenTag> good;
  std::vector<SeenTag> others;
  const std::uint64_t most_windows = files.can_seek() ? UINT64_MAX : Files::most_held / window_length;
  for (std::uint64_t number = 0; number < most_windows && good.size() + others.size() < enough_tags;
       ++number) {
    if (files.data().at(number * window_length, 1).empty()) break;
    const Window window(files, layout, number);
    for (std::size_t at = 0; at < window.size(); ++at) {
      const pi::Tuple tuple = window.tuple(at);
      has_zero_tuples = has_zero_tuples || tuple == pi::Tuple{};
      if (tuple.app_tag == pi::Tuple::escape_app_tag || tuple == pi::Tuple{}) continue;
      const bool is_good = tuple.guard == pi::guard(layout.tuple, window.covered(at));
      (is_good ? good : others).push_back({window.first_index + at, tuple.ref_tag});
    }
  }
  return good.size() >= 2 || others.empty() ? good : others;
}

}  // namespace

TagSurvey survey_tags(Files& files, const pi::Layout& layout) {
  bool has_zero_tuples = false;
  const std::vector<SeenTag> tags = collect_tags(files, layout, has_zero_tuples);
  if (tags.empty()) return {.has_zero_tuples = has_zero_tuples};

  const auto start_of = [&](const SeenTag& seen) { return layout.tuple.ref_tag({seen.tag - seen.index}); };
  std::map<std::uint64_t, std::size_t> votes;
  std::size_t steps = 0;
  for (std::size_t at = 0; at < tags.size(); ++at) {
    ++votes[start_of(tags[at])];
    steps += at != 0 && start_of(tags[at]) == start_of(tags[at - 1]);
  }
  const auto& [start, count] =
      *std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; });
  TagSurvey survey{.order = TagSurvey::Order::disordered,
                   .first_tag = start,
                   .some_equal_index = votes.contains(0) && votes.at(0) >= 2};

  const std::uint64_t first = tags.front().tag;
  const bool all_alike = std::ranges::all_of(tags, [&](const SeenTag& seen) { return seen.tag == first; });
  const bool may_be_lba = first >= tags.front().index && first != pi::low_bits(layout.tuple.ref_tag_bits());
  if (all_alike && (tags.size() > 1 || !may_be_lba)) {
    survey.order = TagSurvey::Order::constant;
  } else if (count * 2 > tags.size()) {
    survey.order = TagSurvey::Order::counting;
  } else if (steps != 0 && steps * 4 >= tags.size()) {
    survey.order = TagSurvey::Order::in_runs;
  }
  return survey;
}

}  // namespace t10pi::dump
