#pragma once

#include <optional>

#include "judge/evidence.h"
#include "plan/block_plan.h"

// A transfer that does not carry the blocks that its command names.
namespace t10pi::judge {

// Whether the device ended a protected read well, but sent just the data.
bool device_left_out_pi(const plan::BlockInputs& in, const Evidence& evidence);

// Marks surplus and missing data on the command, and counts it as unverified.
void judge_lengths(const plan::BlockInputs& in, const Evidence& evidence, bool was_checked,
                   events::Command& command);

}  // namespace t10pi::judge
