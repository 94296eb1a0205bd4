#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "model/rows.h"
#include "model/time_map.h"

namespace t10pi::gui {

// One bit for each events::Result.
using ResultSet = std::uint8_t;
constexpr ResultSet only(events::Result result) {
  return static_cast<ResultSet>(1U << static_cast<unsigned>(result));
}
events::Result worst(ResultSet results);
constexpr bool is_flagged(events::Result result) { return result >= events::Result::unverified; }

// Commands in the order they start, indexed so that drawing costs by the pixel and not by the command.
class Track {
 public:
  // The entries from `begin` up to `end`.
  struct Run {
    std::size_t begin = 0;
    std::size_t end = 0;
    [[nodiscard]] std::size_t size() const { return end - begin; }
  };

  void add(Index index, const CommandRow& command);
  void finish();

  [[nodiscard]] bool empty() const { return starts_.empty(); }
  [[nodiscard]] Index command(std::size_t entry) const { return commands_[entry]; }
  [[nodiscard]] Nanoseconds start(std::size_t entry) const { return starts_[entry]; }
  // The latest end of this entry and all before it.
  [[nodiscard]] Nanoseconds reach(std::size_t entry) const { return reaches_[entry]; }
  [[nodiscard]] ResultSet result(std::size_t entry) const { return levels_.front()[entry]; }

  // The entries that start in [from, to]; and those with any earlier ones that may last into it.
  [[nodiscard]] Run starting(Nanoseconds from, Nanoseconds to) const;
  [[nodiscard]] Run touching(Nanoseconds from, Nanoseconds to) const;
  [[nodiscard]] ResultSet results(Run run) const;
  // The first entry with the worst result of a run that is not empty.
  [[nodiscard]] std::size_t worst_entry(Run run) const;

  // Cuts `run` into groups that start within one column of `pixels`, and calls visit(group, x of its first).
  // Columns are fixed to the axis, so that groups do not flicker as it pans.
  template <typename Visit>
  void for_each_column(Run run, const Scale& scale, double pixels, Visit visit) const {
    const double column = pixels * scale.per_pixel();
    while (run.begin < run.end) {
      const double position = scale.map->position(starts_[run.begin]);
      const Nanoseconds limit = scale.map->time((std::floor(position / column) + 1) * column);
      const std::size_t next = gallop({run.begin + 1, run.end}, limit);
      visit(Run{run.begin, next}, scale.x_of_position(position));
      run.begin = next;
    }
  }

 private:
  // The first entry of `run` that starts at or after `time`, which is expected near its beginning.
  [[nodiscard]] std::size_t gallop(Run run, Nanoseconds time) const;

  std::vector<Nanoseconds> starts_;
  std::vector<Nanoseconds> reaches_;
  std::vector<Index> commands_;
  std::vector<std::vector<ResultSet>> levels_{1};  // Each unites the one below in groups.
};

}  // namespace t10pi::gui
