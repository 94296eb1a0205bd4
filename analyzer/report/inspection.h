#pragma once

#include <iosfwd>

#include "analysis/inspect.h"
#include "report/writers.h"

namespace t10pi::report {

// One command in full: its CDB, its findings, every interval, and the bytes around each failure.
void write_inspection(std::ostream& out, const analysis::Inspection& inspection, const TextStyle& style);

}  // namespace t10pi::report
