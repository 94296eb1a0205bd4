#pragma once

#include <iosfwd>

#include "report/text/page.h"
#include "scan/history.h"
#include "scan/inspect.h"

namespace t10pi::report {

// One command in full: its CDB, its findings, every interval, and the bytes around each failure.
void write_inspection(std::ostream& out, const scan::Inspection& inspection, const TextStyle& style);

// The section that may follow. `shown` is marked in it.
void write_history(std::ostream& out, const scan::BlockHistory& history, events::CommandNumber shown,
                   const TextStyle& style);

// A heading and a hex dump, with the failing fields and the suspect bit marked.
void write_interval_bytes(Page& page, bool tape, const scan::InspectedInterval& entry);

}  // namespace t10pi::report
