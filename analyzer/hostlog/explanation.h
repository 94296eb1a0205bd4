#pragma once

#include <string>
#include <vector>

#include "hostlog/log.h"

// A log's events in words. All are safe to print.
namespace t10pi::hostlog {

std::string command_text(const Event& event);  // "READ (10), LBA 2048, 8 blocks, protect 1"; may be empty.
std::string outcome_text(const Event& event);  // The sense or status; may be empty.
std::string place_text(const Event& event);    // "LBA 2051", "sector 16408"; may be empty.

// Who made the check, and where that puts the fault.
std::string checker_text(const Event& event);
// The cause with its advice, or what the values suggest; may be empty.
std::string cause_text(const Event& event);
// What failed, and both of those.
std::string explanation(const Event& event);

// What the log hides or cannot tell, and its lines that only bear on PI.
std::vector<std::string> notes(const Log& log);

}  // namespace t10pi::hostlog
