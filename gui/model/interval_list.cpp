#include "model/interval_list.h"

#include <algorithm>

#include "model/rows.h"

namespace t10pi::gui {

std::vector<IntervalCell> list_intervals(const analysis::Inspection& inspection) {
  std::vector<IntervalCell> cells;
  for (const audit::UnverifiedRun& run : inspection.command.unverified_runs) {
    if (run.count == 0) continue;
    cells.push_back({.key = {run.direction, run.first_index},
                     .count = run.count,
                     .result = audit::Result::unverified,
                     .reason = run.reason});
  }
  for (const analysis::InspectedInterval& captured : inspection.intervals) {
    const audit::Interval& interval = captured.interval;
    audit::Result result = interval.escaped ? audit::Result::no_pi : audit::Result::good;
    for (const audit::Finding& finding : captured.findings)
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
