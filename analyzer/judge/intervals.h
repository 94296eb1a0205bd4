#pragma once

#include <vector>

#include "causes/diagnose.h"
#include "events/interval.h"
#include "judge/evidence.h"
#include "ledger/recent.h"

// Turns the checker's results into a command's counts, findings and causes.
namespace t10pi::judge {

// What a mismatch in one buffer amounts to.
struct Terms {
  events::Direction direction = events::Direction::read;
  pi::Duties duties;  // One that is waived makes a note, not an error.
};

// What earlier commands add to the diagnosis. Each part may be left out.
struct Background {
  const ledger::Recent* recent = nullptr;
  decltype(causes::Circumstances::earlier_write) earlier_write;
};

// Returns the offset by which all reference tags were wrong, if that is their cause.
std::optional<std::int64_t> judge_buffer(const check::Results& results, const Terms& terms,
                                         const Evidence& evidence, const Background& background,
                                         events::Command& command);

// For a buffer that could not be checked. With no layout to go by, a block counts as one interval.
void count_unchecked(events::Direction direction, std::uint64_t blocks, std::uint32_t intervals_per_block,
                     events::UnverifiedReason reason, const Evidence& evidence, events::Command& command);

// The event for one interval as it is checked. `findings` is storage for it to point into.
events::Interval describe_interval(const check::Plan& plan, const check::Comparison& result,
                                   const pi::WholeInterval& whole, const Terms& terms,
                                   std::vector<events::Finding>& findings);

void add_diagnoses(std::vector<causes::Claim> claims, events::Direction direction, events::Command& command);

}  // namespace t10pi::judge
