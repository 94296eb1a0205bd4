#pragma once

#include <array>
#include <vector>

#include "model/address_track.h"
#include "model/store.h"
#include "model/time_map.h"
#include "model/track.h"

namespace t10pi::gui {

struct LaneIndex {
  // Commands that overlap go to different tracks. The last track takes all that find no room.
  static constexpr std::size_t most_tracks = 16;

  std::array<std::vector<Track>, band_count> bands;
  std::array<AddressTrack, 2> addresses;  // By Band.
  Track flagged;
};

// A store, arranged for drawing.
struct ChartIndex {
  ChartIndex() = default;
  explicit ChartIndex(const Store& store);

  std::vector<LaneIndex> lanes;
  std::vector<std::uint8_t> track_of;  // By command.
  std::vector<Nanoseconds> starts;     // Of all commands, in order.
  Track flagged;
  TimeMap linear;
  TimeMap folded;
};

}  // namespace t10pi::gui
