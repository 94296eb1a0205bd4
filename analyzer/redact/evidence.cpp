#include "redact/evidence.h"

#include <ranges>

#include "base/limits.h"

namespace t10pi::redact {

void Evidence::note(const scan::WholeCommand& whole) {
  constexpr std::size_t most_blamed = std::size_t{1} << 20U;
  for (const events::Finding& finding : whole.command.findings) {
    const bool rests_on_data =
        finding.cause == causes::Cause::ip_checksum || finding.cause == causes::Cause::other_tape_method;
    if (rests_on_data && blamed_.size() < most_blamed) blamed_.emplace(finding.cause, finding.expected);
  }
  for (const scan::Transfer& transfer : whole.transfers) {
    for (const events::Interval& interval : transfer.intervals | std::views::values) {
      const bool verifies = interval.tuple.guard == interval.expected_guard && interval.tuple.guard != 0;
      if (verifies && !interval.tape_method) app_tags_.set(interval.tuple.app_tag);
    }
    if (transfer.intervals.empty() || typical_.size() >= limits::paths) continue;
    typical_[whole.command.device] = typical_[aliases_.first_path_to(whole.command.device)] =
        transfer.intervals.begin()->second;
  }
}

const events::Interval* Evidence::typical_interval(events::DeviceId device) const {
  auto found = typical_.find(device);
  if (found == typical_.end()) found = typical_.find(aliases_.first_path_to(device));
  return found != typical_.end() ? &found->second : nullptr;
}

}  // namespace t10pi::redact
