#include "model/address_track.h"

#include <algorithm>

namespace t10pi::gui {
namespace {

constexpr std::size_t group_size = 256;
constexpr double fold_height = 20;
constexpr std::uint64_t least_void = std::uint64_t{1} << 20U;  // More than commands move.

LbaRange united(LbaRange one, LbaRange other) {
  return {std::min(one.first, other.first), std::max(one.last, other.last)};
}

bool begins_with_group(Track::Run run) { return run.begin % group_size == 0 && run.size() >= group_size; }

double blocks_in(LbaRange range) { return static_cast<double>(range.last - range.first) + 1; }

}  // namespace

void AddressTrack::add(Index index, const CommandRow& command) {
  const LbaRange own{command.lba, command.lba};
  if (lbas.size() % group_size == 0) group_ranges.push_back(own);
  group_ranges.back() = united(group_ranges.back(), own);
  lbas.push_back(command.lba);
  track.add(index, command);
}

LbaRange AddressTrack::range(Track::Run run) const {
  LbaRange found{lbas[run.begin], lbas[run.begin]};
  while (run.begin < run.end) {
    const bool whole = begins_with_group(run);
    found = united(found,
                   whole ? group_ranges[run.begin / group_size] : LbaRange{lbas[run.begin], lbas[run.begin]});
    run.begin += whole ? group_size : 1;
  }
  return found;
}

VoidFinder::VoidFinder(LbaRange range)
    : void_(range),
      middle_(range.first + (range.last - range.first) / 2),
      least_(std::max(least_void, (range.last - range.first) / 4 * 3)) {}

void VoidFinder::exclude(std::uint64_t lba) {
  if (lba <= middle_) {
    void_.first = std::max(void_.first, lba);
  } else {
    void_.last = std::min(void_.last, lba);
  }
}

void VoidFinder::exclude(const AddressTrack& addresses, Track::Run run) {
  while (run.begin < run.end && found()) {
    const LbaRange group = addresses.group_ranges[run.begin / group_size];
    if (begins_with_group(run) && (group.last <= middle_ || group.first > middle_)) {
      exclude(group.first);
      exclude(group.last);
      run.begin += group_size;
    } else {
      exclude(addresses.lbas[run.begin++]);
    }
  }
}

std::optional<LbaRange> VoidFinder::found() const {
  return void_.last - void_.first >= least_ ? std::optional(void_) : std::nullopt;
}

AddressScale::AddressScale(LbaRange lbas, std::optional<LbaRange> folded, double top, double bottom)
    : lbas_(lbas),
      folded_(folded),
      top_(top),
      bottom_(bottom),
      per_block_(folded ? (bottom - top - fold_height) /
                              (blocks_in({lbas.first, folded->first}) + blocks_in({folded->last, lbas.last}))
                        : (bottom - top) / blocks_in(lbas)) {}

std::vector<std::uint64_t> AddressScale::marks(double spacing) const {
  const auto step = static_cast<std::uint64_t>(std::min(round_step(spacing / per_block_), 1e19));
  std::vector<std::uint64_t> marks;
  const auto mark = [&](LbaRange part) {
    const std::size_t before = marks.size();
    for (std::uint64_t steps = 0; steps <= part.last / step - part.first / step; ++steps) {
      const std::uint64_t lba = (part.first / step + steps) * step;
      if (lba >= part.first) marks.push_back(lba);
    }
    if (marks.size() >= before + 2) return;
    marks.resize(before);
    marks.push_back(part.first);
    if (y_of(part.first) - y_of(part.last) >= spacing) marks.push_back(part.last);
  };
  mark({lbas_.first, folded_ ? folded_->first : lbas_.last});
  if (folded_) mark({folded_->last, lbas_.last});
  return marks;
}

}  // namespace t10pi::gui
