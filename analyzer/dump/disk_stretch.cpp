#include "dump/disk_stretch.h"

#include <algorithm>

#include "base/limits.h"
#include "check/checker.h"
#include "judge/intervals.h"

namespace t10pi::dump {
namespace {

constexpr std::size_t shortest_run = 8;
constexpr std::size_t most_intervals_remembered = 262144;
constexpr judge::Terms dump_terms{events::Direction::read,
                                  {.guard = pi::Duty::must, .ref_tag = pi::Duty::must}};

// A stretch is no command: its blocks were written by many. The signatures that ask whether all of a
// command's blocks fail alike get each long run of failures as a command, and the rest as another.
std::vector<check::Results> split_into_runs(const check::Results& whole) {
  std::vector<check::Results> parts(
      1, {.plan = whole.plan, .unlisted = whole.unlisted, .escaped = whole.escaped});
  const auto fails_like = [](const check::Comparison& first, const check::Comparison& next) {
    return next.index == first.index + 1 && next.wrong.guard == first.wrong.guard &&
           next.wrong.ref_tag == first.wrong.ref_tag;
  };
  auto next_interval = whole.intervals.begin();
  for (auto run = whole.failures.begin(); run != whole.failures.end();) {
    auto end = std::next(run);
    while (end != whole.failures.end() && fails_like(*std::prev(end), *end)) ++end;
    if (static_cast<std::size_t>(end - run) < shortest_run) {
      parts.front().failures.insert(parts.front().failures.end(), run, end);
    } else {
      const auto first = whole.intervals.begin() + run->index;
      parts.front().intervals.insert(parts.front().intervals.end(), next_interval, first);
      next_interval = first + (end - run);
      parts.push_back({.plan = whole.plan, .intervals = {first, next_interval}, .failures = {run, end}});
    }
    run = end;
  }
  parts.front().intervals.insert(parts.front().intervals.end(), next_interval, whole.intervals.end());
  const auto starts_the_stretch = [](const check::Results& part) {
    return !part.failures.empty() && part.failures.front().index == 0;
  };
  if (const auto first = std::ranges::find_if(parts, starts_the_stretch); first != parts.end())
    first->head = whole.head;
  return parts;
}

}  // namespace

void DiskStretches::check(Bytes blocks, events::Command& command, events::Sink* details) {
  const pi::Layout& layout = geometry_.layout;
  if (geometry_.first_ref_tag) {
    const std::uint64_t before = (command.lba->value - geometry_.first_lba) * layout.intervals_per_block;
    command.first_ref_tag = layout.tuple.ref_tag({*geometry_.first_ref_tag + before});
  }
  check::Checker::Observer observer;
  if (details != nullptr) {
    observer = [&](const check::Plan& plan, const check::Comparison& result, const pi::WholeInterval& whole) {
      std::vector<events::Finding> findings;
      details->on_interval(command, judge::describe_interval(plan, result, whole, dump_terms, findings));
    };
  }
  Budget budget(limits::open_command_bytes);
  check::Checker checker({.layout = layout,
                          .type = geometry_.type,
                          .segments = {{.lba = *command.lba,
                                        .blocks = *command.blocks,
                                        .first_ref_tag = command.first_ref_tag}}},
                         budget, observer);
  checker.feed(0, {blocks});
  const check::Results& results = checker.finish();
  remember(command, results);
  if (results.failures.empty()) {
    judge::judge_buffer(results, dump_terms, {}, {}, command);
    return;
  }

  const judge::Background background{
      .earlier_write = [this](pi::Lba lba, std::uint32_t interval) { return good_interval(lba, interval); }};
  for (const check::Results& part : split_into_runs(results))
    judge::judge_buffer(part, dump_terms, {}, background, command);
  std::ranges::stable_sort(command.findings, {}, &events::Finding::index);
  std::ranges::stable_sort(command.diagnoses, std::greater(), &events::Diagnosis::findings);
  command.relies_on.clear();
}

void DiskStretches::remember(const events::Command& command, const check::Results& results) {
  const std::uint64_t per_stretch = geometry_.blocks_per_stretch() * geometry_.layout.intervals_per_block;
  const std::size_t most = std::min<std::uint64_t>(remembered, most_intervals_remembered / per_stretch);
  while (past_.size() > most) past_.pop_front();
  past_.push_back({command.number, *command.lba, results.intervals});
}

std::optional<causes::EarlierWrite> DiskStretches::good_interval(pi::Lba lba, std::uint32_t interval) const {
  const std::uint32_t per_block = geometry_.layout.intervals_per_block;
  for (const Past& past : past_) {
    const std::uint64_t block = lba.value - past.lba.value;
    if (block >= past.intervals.size() / per_block) continue;
    const check::Summary& summary = past.intervals[block * per_block + interval];
    if (summary.valid) return causes::EarlierWrite{.guard = summary.guard, .command = past.number};
  }
  return std::nullopt;
}

}  // namespace t10pi::dump
