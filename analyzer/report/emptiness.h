#pragma once

#include <optional>

#include "report/report.h"

// Why a capture had nothing verified. Each gives an inconclusive verdict.
namespace t10pi::report {

// There may well have been something to verify; nothing if there is no sign of that.
std::optional<Judgement> explain_blindness(const CaptureReport& report);
// There was nothing to verify.
Judgement explain_emptiness(const CaptureReport& report);

}  // namespace t10pi::report
