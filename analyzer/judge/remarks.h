#pragma once

#include <vector>

#include "judge/evidence.h"
#include "plan/block_plan.h"

// What a block command shows to be amiss with the options, or with what the capture tells of its unit.
namespace t10pi::judge {

// Only on topics that have not been `raised`, as most would apply to every command.
std::vector<units::Remark> remarks_on_tags(const plan::BlockInputs& in, const check::Results& results,
                                           const units::Remarks& raised);
std::vector<units::Remark> remarks_on_command(const plan::BlockInputs& in, const Evidence& evidence,
                                              const units::Remarks& raised);

}  // namespace t10pi::judge
