#include "report/report.h"

#include <fmt/core.h>

#include "report/safe_text.h"
#include "report/wording.h"

namespace t10pi::report {

std::string CaptureReport::display_name() const {
  if (files.empty()) return {};
  std::string first = files.front() == "-" ? "standard input" : safe_text(files.front());
  if (files.size() == 1) return first;
  return fmt::format("{} and {}", first, counted(files.size() - 1, "more part"));
}

const events::Device* CaptureReport::device(events::DeviceId id) const {
  const auto found = devices.find(id);
  return found == devices.end() ? nullptr : &found->second;
}

const events::Unit* CaptureReport::unit_of(const events::Command& command) const {
  const auto found = command.unit ? units.find(*command.unit) : units.end();
  return found == units.end() ? nullptr : &found->second.unit;
}

std::uint64_t CaptureReport::warning_count(WarningKind kind) const {
  for (const WarningCount& entry : warning_counts) {
    if (entry.kind == kind) return entry.count;
  }
  return 0;
}

std::uint64_t CaptureReport::warning_count() const {
  std::uint64_t sum = 0;
  for (const WarningCount& entry : warning_counts) sum += entry.count;
  return sum;
}

}  // namespace t10pi::report
