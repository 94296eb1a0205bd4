#pragma once

#include <iosfwd>

#include "report/writers.h"
#include "scan/inspect.h"

namespace t10pi::report {

// One command in full: its CDB, its findings, every interval, and the bytes around each failure.
void write_inspection(std::ostream& out, const scan::Inspection& inspection, const TextStyle& style);

}  // namespace t10pi::report
