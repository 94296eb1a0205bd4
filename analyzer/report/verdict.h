#pragma once

#include <span>
#include <string_view>

#include "report/report.h"

namespace t10pi::report {

// Collector::finish calls this; call it again after changing the report's policy.
Judgement judge(const CaptureReport& report);

Verdict worst_verdict(std::span<const CaptureReport> reports);
std::string_view name(Verdict verdict);
int exit_status(Verdict verdict);

}  // namespace t10pi::report
