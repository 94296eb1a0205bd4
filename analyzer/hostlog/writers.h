#pragma once

#include <iosfwd>
#include <span>
#include <string>

#include "hostlog/log.h"
#include "report/writers.h"

namespace t10pi::hostlog {

// `fail` for a log with a PI error, `inconclusive` for one without; the worst of several.
report::Verdict verdict(std::span<const Log> logs);

void write_text(std::ostream& out, std::span<const Log> logs, const report::TextStyle& style = {});
void write_json(std::ostream& out, std::span<const Log> logs);

// The members of an event's JSON object, without the braces.
std::string json_members(const Log& log, const Event& event);

}  // namespace t10pi::hostlog
