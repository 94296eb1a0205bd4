#pragma once

#include <iosfwd>

#include "compare/comparison.h"
#include "report/writers.h"

// A comparison in words, all of them safe to print.
namespace t10pi::compare {

std::string headline(const Comparison& comparison);  // "2 blocks changed between the two points."
std::string counts_text(const Comparison& comparison);
// Where the faults lie, and what could not be compared.
std::vector<std::string> conclusions(const Comparison& comparison);

std::string subject(const Difference& difference);  // "WRITE (10), LUN 0, LBA 2052"
// What changed, and where it was good: "1 bit of the data changed. It is good in the first capture."
std::string describe(const Difference& difference);

void write_text(std::ostream& out, const Comparison& comparison, const report::TextStyle& style);
void write_json(std::ostream& out, const Comparison& comparison);

}  // namespace t10pi::compare
