#include "model/interval_list.h"

#include <algorithm>

#include "model/rows.h"

namespace t10pi::gui {

std::vector<IntervalCell> list_intervals(const scan::Inspection& inspection) {
  std::vector<IntervalCell> cells;
  for (const events::UnverifiedRun& run : inspection.command.unverified_runs) {
    if (run.count == 0) continue;
    cells.push_back({.key = {run.direction, run.first_index},
                     .count = run.count,
                     .result = events::Result::unverified,
                     .reason = run.reason});
  }
  for (const scan::InspectedInterval& captured : inspection.intervals) {
    const events::Interval& interval = captured.interval;
    events::Result result = interval.escaped ? events::Result::no_pi : events::Result::good;
    for (const events::Finding& finding : captured.findings)
      result = std::max(result, result_of(finding.severity));
    cells.push_back({.key = {interval.direction, interval.index}, .result = result, .captured = &captured});
  }
  std::ranges::stable_sort(cells, {}, &IntervalCell::key);

  std::vector<IntervalCell> listed;
  listed.reserve(cells.size());
  for (IntervalCell& cell : cells) {
    if (!listed.empty()) {
      // The engine withdraws intervals that it has read when it comes to doubt whose they were.
      if (listed.back().covers(cell.key)) continue;
      cell.offset = listed.back().offset + listed.back().count;
    }
    listed.push_back(cell);
  }
  return listed;
}

}  // namespace t10pi::gui
