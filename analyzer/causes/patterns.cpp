#include "causes/patterns.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>

namespace t10pi::causes {
namespace {

constexpr double most_chance = 0.001;

// That at least `hits` of `tries` happen, each with probability `each`.
double chance_of_at_least(std::size_t hits, std::size_t tries, double each) {
  if (each >= 1) return 1;
  double sum = 0;
  double log_term = static_cast<double>(tries) * std::log(each);
  for (std::size_t count = tries; count >= hits && count != 0; --count) {
    sum += std::exp(log_term);
    log_term +=
        std::log(static_cast<double>(count) / static_cast<double>(tries - count + 1) * (1 - each) / each);
  }
  return sum;
}

// The value that most of the items have, and those items.
template <typename Item, typename Key>
auto commonest(const std::vector<Item>& items, Key key) {
  std::map<decltype(key(items.front())), std::vector<Item>> groups;
  for (const Item& item : items) groups[key(item)].push_back(item);
  return *std::ranges::max_element(groups, {}, [](const auto& group) { return group.second.size(); });
}

// A damaged block that is read again and again has failed once.
template <typename Item, typename Key>
std::vector<Item> distinct(std::span<const Item> items, Key key) {
  std::set<decltype(key(items.front()))> seen;
  std::vector<Item> kept;
  for (const Item& item : items) {
    if (seen.insert(key(item)).second) kept.push_back(item);
  }
  return kept;
}

std::string share_text(std::size_t count, std::size_t of) {
  return count == of ? fmt::format("All {}", count) : fmt::format("{} of {}", count, of);
}

std::uint64_t findings_of(std::span<const FailedCommand> commands) {
  std::uint64_t sum = 0;
  for (const FailedCommand& command : commands) sum += command.findings;
  return sum;
}

void add_flip_patterns(const std::vector<Flip>& flips, std::vector<Pattern>& patterns) {
  if (flips.size() < 2) return;
  const auto [bit, at_bit] = commonest(flips, [](const Flip& flip) { return flip.at.bit; });
  if (at_bit.size() * 2 >= flips.size()) {
    patterns.push_back({"same_bit",
                        fmt::format("{} flipped bits are bit {} of their byte: a stuck or weak line in "
                                    "memory or on a bus, not random damage.",
                                    share_text(at_bit.size(), flips.size()), bit),
                        at_bit.size(), 8 * chance_of_at_least(at_bit.size(), flips.size(), 1.0 / 8)});
  }
  const auto [byte, at_byte] = commonest(flips, [](const Flip& flip) { return flip.at.byte; });
  if (at_byte.size() >= 3 && at_byte.size() * 2 >= flips.size()) {
    const double positions = std::ranges::min(flips, {}, &Flip::positions).positions;
    patterns.push_back({"same_offset",
                        fmt::format("{} flipped bits lie in byte {} of their block: one cell of a buffer, or "
                                    "software that writes there.",
                                    share_text(at_byte.size(), flips.size()), byte),
                        at_byte.size(),
                        positions * chance_of_at_least(at_byte.size(), flips.size(), 1 / positions)});
  }
}

void add_tag_pattern(std::vector<FailedCommand> commands, std::vector<Pattern>& patterns) {
  constexpr double plausible_offsets = 65536;
  std::erase_if(commands, [](const FailedCommand& command) { return !command.tag_offset; });
  if (commands.size() < 3) return;
  const auto [offset, alike] =
      commonest(commands, [](const FailedCommand& command) { return *command.tag_offset; });
  if (alike.size() < 3 || alike.size() * 2 < commands.size()) return;
  const auto size = static_cast<std::uint64_t>(offset);
  patterns.push_back(
      {"same_offset",
       fmt::format("{} commands whose reference tags are off by a constant have them {} too {}: look for a "
                   "partition or mapped device that starts there.",
                   share_text(alike.size(), commands.size()), offset > 0 ? size : 0 - size,
                   offset > 0 ? "high" : "low"),
       findings_of(alike),
       plausible_offsets * chance_of_at_least(alike.size(), commands.size(), 1 / plausible_offsets)});
}

// The share of the traffic that `fits`, erring high where the sample has none.
template <typename Fits>
double share_of_traffic(const Failures& failures, Fits fits) {
  return static_cast<double>(std::ranges::count_if(failures.traffic, fits) + 1) /
         static_cast<double>(failures.traffic.size() + 1);
}

void add_path_pattern(const Failures& failures, const std::vector<FailedCommand>& commands,
                      std::vector<Pattern>& patterns) {
  const auto group = commonest(commands, [](const FailedCommand& command) { return command.where.path; });
  const std::vector<FailedCommand>& on_it = group.second;
  if (on_it.size() * 10 < commands.size() * 9) return;
  std::set<std::uint64_t> paths;
  for (const Whereabouts& each : failures.traffic) paths.insert(each.path);
  const double share =
      share_of_traffic(failures, [&](const Whereabouts& each) { return each.path == group.first; });
  patterns.push_back(
      {"one_path",
       fmt::format("{} failing commands took the path {}, which carried {:.0f}% of those checked: suspect "
                   "its adapter, cable or port.",
                   share_text(on_it.size(), commands.size()), failures.path_name(group.first), 100 * share),
       findings_of(on_it),
       static_cast<double>(std::max<std::size_t>(paths.size(), 1)) *
           chance_of_at_least(on_it.size(), commands.size(), share)});
}

void add_range_pattern(const Failures& failures, const std::vector<FailedCommand>& commands,
                       std::vector<Pattern>& patterns) {
  auto group = commonest(commands, [](const FailedCommand& command) { return command.where.unit; });
  std::vector<FailedCommand>& on_unit = group.second;
  const std::size_t count = commands.size() - commands.size() / 10;  // A few strays do not spoil it.
  if (on_unit.size() < count) return;
  std::ranges::sort(on_unit, {}, [](const FailedCommand& command) { return command.where.lba; });
  const auto width = [](std::span<const FailedCommand> run) {
    return run.back().where.lba - run.front().where.lba;
  };
  std::span<const FailedCommand> run = std::span(on_unit).first(count);
  for (std::size_t at = 1; at + count <= on_unit.size(); ++at) {
    if (width(std::span(on_unit).subspan(at, count)) < width(run))
      run = std::span(on_unit).subspan(at, count);
  }
  if (width(on_unit) / 2 <= width(run)) run = on_unit;

  const std::uint64_t first = run.front().where.lba;
  const std::uint64_t last = run.back().where.lba;
  const auto in_unit = [&](const Whereabouts& each) { return each.unit == group.first; };
  const double share = share_of_traffic(failures, [&](const Whereabouts& each) {
    return in_unit(each) && first <= each.lba && each.lba <= last;
  });
  // Failures all over one unit share a unit, not a range.
  if (share * 2 > share_of_traffic(failures, in_unit)) return;
  // The range was drawn around them, so two of them prove nothing, and any two might have been its ends.
  const auto tries = static_cast<double>(commands.size());
  patterns.push_back(
      {"one_range",
       fmt::format("{} failing commands fail between LBA {} and {} of {}, where {:.0f}% of those checked "
                   "went: suspect the medium or the mapping there.",
                   share_text(run.size(), commands.size()), first, last, failures.unit_name(group.first),
                   std::max(100 * share, 1.0)),
       findings_of(run),
       tries * tries * share * chance_of_at_least(run.size() - 2, commands.size() - 2, share)});
}

}  // namespace

std::vector<Pattern> find_patterns(const Failures& failures) {
  std::vector<Pattern> patterns;
  add_flip_patterns(distinct(failures.flips,
                             [](const Flip& flip) {
                               return std::tuple{flip.where.unit, flip.where.lba, flip.at.byte, flip.at.bit};
                             }),
                    patterns);
  const std::vector<FailedCommand> commands = distinct(failures.commands, [](const FailedCommand& command) {
    return std::tuple{command.where.unit, command.where.lba, command.where.path};
  });
  if (commands.size() >= 3) {
    add_tag_pattern(commands, patterns);
    add_path_pattern(failures, commands, patterns);
    add_range_pattern(failures, commands, patterns);
  }
  std::erase_if(patterns, [](const Pattern& pattern) { return pattern.chance > most_chance; });
  // Smaller odds than these cannot be told apart from 0.
  for (Pattern& pattern : patterns) pattern.chance = std::max(pattern.chance, 1e-300);
  std::ranges::sort(patterns, {},
                    [](const Pattern& pattern) { return std::pair{pattern.chance, pattern.name}; });
  return patterns;
}

}  // namespace t10pi::causes
