#include "judge/hindsight.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "base/plural.h"

namespace t10pi::judge {
namespace {

using causes::Cause;

constexpr std::size_t most_findings_revised = 4096;

// A single wrong bit in the guard itself leaves the data as it was meant, too.
bool is_guesswork(const events::Finding& finding) {
  return finding.field == events::Field::guard && finding.direction == events::Direction::write &&
         (finding.cause == Cause::bit_flip || finding.cause == Cause::unknown) &&
         !std::has_single_bit(finding.expected ^ finding.actual);
}

bool is_sent_again(const check::Results& results, const events::Finding& finding) {
  const check::Segment& segment = results.plan.segments.back();
  if (finding.lba < segment.lba || finding.lba.value - segment.lba.value >= segment.blocks) return false;
  const std::uint64_t index =
      segment.first_index +
      (finding.lba.value - segment.lba.value) * results.plan.layout.intervals_per_block + finding.interval;
  const auto found = std::ranges::lower_bound(results.intervals, index, {}, &check::Summary::index);
  return found != results.intervals.end() && found->index == index && found->valid &&
         found->guard == finding.expected;
}

void take_from_diagnosis(Cause cause, events::Command& write) {
  const auto diagnosis = std::ranges::find_if(write.diagnoses, [&](const events::Diagnosis& each) {
    return each.cause == cause && each.direction == events::Direction::write;
  });
  if (diagnosis != write.diagnoses.end() && --diagnosis->findings == 0) write.diagnoses.erase(diagnosis);
}

}  // namespace

bool may_gain_from_hindsight(const events::Command& write) {
  return write.findings.size() <= most_findings_revised && std::ranges::any_of(write.findings, is_guesswork);
}

void revise_causes(const check::Results& results, const events::Command& later, events::Command& write) {
  std::uint64_t revised = 0;
  for (events::Finding& finding : write.findings) {
    if (!is_guesswork(finding) || !is_sent_again(results, finding)) continue;
    take_from_diagnosis(finding.cause, write);
    finding.cause = Cause::unstable_page;
    finding.suspect_bit.reset();
    ++revised;
  }
  if (revised == 0) return;
  write.diagnoses.push_back({Cause::unstable_page, events::Direction::write, events::Side::initiator, revised,
                             fmt::format("The write in frame {} sends the same data with {}: the data was "
                                         "meant, and the buffer changed after its guards were computed.",
                                         later.start.frame, counted(revised, "good guard"))});
  write.relies_on.push_back(later.number);
}

}  // namespace t10pi::judge
