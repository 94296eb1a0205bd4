#include "model/chart_index.h"

#include <algorithm>
#include <numeric>

namespace t10pi::gui {
namespace {

std::vector<Index> in_start_order(std::span<const CommandRow> commands) {
  std::vector<Index> order(commands.size());
  std::iota(order.begin(), order.end(), Index{0});
  if (!std::ranges::is_sorted(commands, {}, &CommandRow::start)) {
    std::ranges::stable_sort(order, {}, [&](Index index) { return commands[index].start; });
  }
  return order;
}

// Stacks the commands of one band.
class Stacker {
 public:
  std::size_t place(const CommandRow& command) {
    std::size_t track = 0;
    while (track + 1 < busy_until_.size() && busy_until_[track] > command.start) ++track;
    busy_until_[track] = std::max(busy_until_[track], command.end);
    return track;
  }

 private:
  std::array<Nanoseconds, LaneIndex::most_tracks> busy_until_{};
};

// A command is flagged where it starts; a dump's stretch at each of its bad blocks.
void flag(Track& flagged, const Store& store, Index index) {
  CommandRow place = store.commands[index];
  if (!store.is_dump() || place.findings == 0) {
    flagged.add(index, place);
    return;
  }
  for (const FindingRow& finding : store.findings_of(place)) {
    place.start = place.end = std::max(place.start, store.time_of_block(finding.lba));
    flagged.add(index, place);
  }
}

void finish(LaneIndex& lane) {
  for (std::vector<Track>& band : lane.bands) {
    for (Track& track : band) track.finish();
  }
  for (AddressTrack& addresses : lane.addresses) {
    addresses.track.finish();
    addresses.lbas.shrink_to_fit();
  }
  lane.flagged.finish();
}

}  // namespace

ChartIndex::ChartIndex(const Store& store) : lanes(store.lanes.size()), track_of(store.commands.size()) {
  const std::vector<Index> order = in_start_order(store.commands);
  linear = TimeMap::linear(store.commands, order);
  folded = TimeMap::folded(store.commands, order);

  std::vector<std::array<Stacker, band_count>> stackers(lanes.size());
  starts.reserve(order.size());
  for (const Index index : order) {
    const CommandRow& command = store.commands[index];
    const auto band = static_cast<std::size_t>(command.band);
    LaneIndex& lane = lanes[command.lane];
    starts.push_back(command.start);

    const std::size_t track = stackers[command.lane][band].place(command);
    if (track == lane.bands[band].size()) lane.bands[band].emplace_back();
    lane.bands[band][track].add(index, command);
    track_of[index] = static_cast<std::uint8_t>(track);

    if (command.has_lba && command.band != Band::other) lane.addresses[band].add(index, command);
    if (is_flagged(command.result)) {
      flag(lane.flagged, store, index);
      flag(flagged, store, index);
    }
  }
  for (LaneIndex& lane : lanes) finish(lane);
  flagged.finish();
}

}  // namespace t10pi::gui
