#pragma once

#include <iosfwd>
#include <span>

#include "dump/input.h"
#include "report/collector.h"
#include "report/writers.h"
#include "scan/inspect.h"

// A dump's report is that of a capture, and the JSON, CSV and JUnit writers take it as it is. Its sentences
// and its text speak of blocks, not of packets and commands.
namespace t10pi::dump {

// In place of Collector::finish.
report::CaptureReport finish_report(report::Collector& collector, const Input& input,
                                    const scan::Outcome& outcome);

void write_text(std::ostream& out, std::span<const report::CaptureReport> reports,
                const report::TextStyle& style = {});
// The bytes and tuples of one block's intervals.
void write_block(std::ostream& out, const scan::Inspection& block, const report::TextStyle& style = {});

}  // namespace t10pi::dump
