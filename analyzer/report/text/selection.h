#pragma once

#include <vector>

#include "report/report.h"

namespace t10pi::report {

// The commands that a short report shows, by number: the first of every cause, then a few more of each.
// Together they stay within Policy::max_findings. They point into `report`.
std::vector<const events::Command*> select_examples(const CaptureReport& report);

}  // namespace t10pi::report
