#include "compare/compare.h"

#include <algorithm>
#include <cmath>

#include "compare/alignment.h"
#include "compare/differences.h"
#include "compare/keeper.h"
#include "scan/rereadable.h"

namespace t10pi::compare {
namespace {

// How the memory is shared out. The first reading has the windows, and the second the transfers.
struct Allowance {
  explicit Allowance(std::size_t bytes)
      : window(std::max<std::size_t>(bytes / 2 / bytes_per_sighting, 4096)),
        suspects(std::max<std::size_t>(bytes / 4 / bytes_per_suspect, 4096)),
        transfers(std::max(bytes / 4, 40 * limits::mebibyte)),
        differences(std::max(bytes / 4, limits::mebibyte)) {}

  static constexpr std::size_t bytes_per_sighting = 256;  // With what matching it takes.
  static constexpr std::size_t bytes_per_suspect = 48;
  std::size_t window;
  std::size_t suspects;
  std::size_t transfers;
  std::size_t differences;
};

// A pair that is not plainly the same at both points.
struct Suspect {
  std::array<events::CommandNumber, 2> numbers{};
  bool lun_changed = false;
  bool status_changed = false;
  bool data_may_differ = false;
  bool data_differs = false;  // Both captures hold all of it.
};

constexpr std::size_t most_outer_commands = 100;

class Comparer {
 public:
  Comparer(const scan::Input& first, const scan::Input& second, engine::Options options,
           const scan::Control& control)
      : captures_{scan::Rereadable(first, control), scan::Rereadable(second, control)},
        options_(std::move(options)),
        control_(control),
        allowance_(options_.ledger_bytes != 0 ? options_.ledger_bytes : limits::default_ledger_bytes) {
    options_.details = true;
    options_.ledger_bytes = 0;
  }

  Comparison run() {
    for (std::size_t side = 0; side < 2; ++side) {
      if (const auto trouble = captures_[side].trouble()) note_outcome(side, *trouble);
    }
    if (result_.stopped || result_.error) return result_;
    const bool guessed = read_and_match(Point::second);
    if (guessed && result_.matched == 0 && !result_.stopped) read_and_match(Point::first);
    if (!suspects_.empty() && !result_.stopped) read_suspects();
    conclude();
    return std::move(result_);
  }

 private:
  // Both captures' progress, as one.
  scan::Control control_of(std::size_t side) {
    scan::Control own{control_.stop};
    if (!control_.on_progress) return own;
    own.on_progress = [this, side](const scan::Progress& progress) {
      progress_[side] = progress;
      const auto& [one, other] = progress_;
      control_.on_progress({one.bytes_read + other.bytes_read, one.bytes_total + other.bytes_total,
                            one.packets + other.packets});
    };
    return own;
  }

  void note_outcome(std::size_t side, const scan::Outcome& outcome) {
    result_.stopped |= outcome.stopped;
    if (!result_.error) result_.error = captures_[side].renamed(outcome.error);
  }

  // Returns whether it had to guess which capture began earlier.
  bool read_and_match(Point earlier) {
    std::array<Watcher, 2> watchers;
    scan::Pass first(captures_[0].files(), options_, watchers[0], control_of(0));
    scan::Pass second(captures_[1].files(), options_, watchers[1], control_of(1));
    const Alignment alignment =
        align({Feed{watchers[0].window, [&] { return first.advance(); }},
               Feed{watchers[1].window, [&] { return second.advance(); }}},
              allowance_.window, earlier, [this](const Pair& pair) { take_pair(pair); });
    result_.only_in_first = alignment.unmatched[0];
    result_.only_in_second = alignment.unmatched[1];
    note_outcome(0, first.outcome());
    note_outcome(1, second.outcome());
    return alignment.guessed;
  }

  void take_pair(const Pair& pair) {
    const Sighting& one = pair.first;
    const Sighting& other = pair.second;
    ++result_.matched;
    had_data_ |= one.bytes != 0 || other.bytes != 0 || one.moves_blocks;
    Suspect suspect{{one.number, other.number}, pair.lun_changed};
    const std::uint64_t bytes = std::max(one.bytes, other.bytes);
    if (one.in_doubt || other.in_doubt) {
      result_.bytes_not_compared += bytes;
    } else {
      note_ends(one, other, suspect);
      const bool are_whole = !one.scattered && !other.scattered;
      suspect.data_may_differ = !are_whole || one.content != other.content;
      suspect.data_differs = suspect.data_may_differ && are_whole && one.bytes == other.bytes;
      if (!suspect.data_may_differ) result_.bytes_compared += bytes;
    }
    const bool differs =
        one.request != other.request || suspect.lun_changed || suspect.status_changed || suspect.data_differs;
    if (!differs && !suspect.data_may_differ) return;
    if (suspects_.size() < allowance_.suspects) return suspects_.push_back(suspect);
    result_.unlisted += differs ? 1 : 0;
    result_.bytes_not_compared += suspect.data_may_differ ? bytes : 0;
  }

  void note_ends(const Sighting& one, const Sighting& other, Suspect& suspect) {
    if (one.bad_pi && other.bad_pi) add_outer_fault(Where::before, one, other);
    if (!one.status || !other.status) return;
    if (one.rejected_good_pi && other.rejected_good_pi) add_outer_fault(Where::after, one, other);
    suspect.status_changed =
        one.status != other.status || (one.sense != 0 && other.sense != 0 && one.sense != other.sense);
    const double longer_by = (one.end - one.start) - (other.end - other.start);
    // Clocks that run at different rates must not decide it.
    if (std::abs(longer_by) > (one.end - one.start) / 50) ++took_longer_[longer_by > 0 ? 0 : 1];
  }

  void add_outer_fault(Where where, const Sighting& one, const Sighting& other) {
    const auto direction = one.writes ? events::Direction::write : events::Direction::read;
    auto& faults = result_.outer_faults;
    auto fault = std::ranges::find_if(
        faults, [&](const OuterFault& each) { return each.where == where && each.direction == direction; });
    if (fault == faults.end()) fault = faults.insert(fault, {where, direction});
    if (++fault->count <= most_outer_commands) fault->commands.push_back({one.number, other.number});
  }

  void read_suspects() {
    const auto keeper_of = [&](std::size_t side) {
      std::vector<events::CommandNumber> wanted;
      wanted.reserve(suspects_.size());
      for (const Suspect& suspect : suspects_) wanted.push_back(suspect.numbers[side]);
      return Keeper(captures_[side].files(), options_, control_of(side), std::move(wanted),
                    allowance_.transfers);
    };
    Keeper first = keeper_of(0);
    Keeper second = keeper_of(1);
    for (const Suspect& suspect : suspects_) {
      const std::optional<Keeper::Kept> one = first.take(suspect.numbers[0]);
      const std::optional<Keeper::Kept> other = second.take(suspect.numbers[1]);
      if (!one || !other) {
        note_outcome(0, first.outcome());
        note_outcome(1, second.outcome());
        if (!result_.stopped && !result_.error) result_.error = "a capture changed while it was read";
        return;
      }
      examine(suspect, *one, *other);
    }
  }

  void examine(const Suspect& suspect, const Keeper::Kept& one, const Keeper::Kept& other) {
    const events::Command& first = one.whole.command;
    const events::Command& second = other.whole.command;
    const DifferenceSink list = [this](Difference difference) { add(std::move(difference)); };
    find_in_request(first, second, suspect.lun_changed, list);
    if (suspect.data_may_differ) {
      // With PI at one point only, as around a bridge that adds it, no byte stays in its place.
      const bool same_layout = first.transfer_length == second.transfer_length;
      if (same_layout && !one.too_large && !other.too_large) {
        const Coverage coverage = find_in_data(one.whole, other.whole, list);
        result_.bytes_compared += coverage.compared;
        result_.bytes_not_compared += coverage.not_compared;
      } else {
        result_.bytes_not_compared += std::max(first.transfer_length, second.transfer_length);
        if (suspect.data_differs) add(difference_in(Kind::data, first, second));
      }
    }
    if (suspect.status_changed) add(status_difference(first, second));
  }

  void add(Difference difference) {
    if (listed_bytes_ > allowance_.differences) {
      ++result_.unlisted;
      return;
    }
    listed_bytes_ += sizeof difference + 2 * difference.first.size() + 4 * difference.offsets.size();
    result_.differences.push_back(std::move(difference));
  }

  void conclude() {
    std::ranges::sort(result_.outer_faults, {},
                      [](const OuterFault& fault) { return std::pair(fault.where, fault.direction); });
    std::ranges::stable_sort(result_.differences, {}, &Difference::first_command);
    for (const Point point : {Point::first, Point::second}) {
      const std::uint64_t longer = took_longer_[static_cast<std::size_t>(point)];
      if (2 * longer > result_.matched && longer > 9 * (took_longer_[0] + took_longer_[1] - longer))
        result_.nearer_initiator = point;
    }
    if (!result_.differences.empty() || result_.unlisted != 0) {
      result_.verdict = Verdict::differs;
    } else if (result_.matched != 0 && (result_.bytes_compared != 0 || !had_data_)) {
      result_.verdict = Verdict::alike;
    }
  }

  std::array<scan::Rereadable, 2> captures_;
  engine::Options options_;
  const scan::Control& control_;
  Allowance allowance_;
  std::array<scan::Progress, 2> progress_;

  std::vector<Suspect> suspects_;
  std::array<std::uint64_t, 2> took_longer_{};
  bool had_data_ = false;
  std::size_t listed_bytes_ = 0;
  Comparison result_;
};

}  // namespace

Comparison compare(const scan::Input& first, const scan::Input& second, const engine::Options& options,
                   const scan::Control& control) {
  Comparison comparison = Comparer(first, second, options, control).run();
  comparison.first_file = first.paths.front();
  comparison.second_file = second.paths.front();
  return comparison;
}

}  // namespace t10pi::compare
