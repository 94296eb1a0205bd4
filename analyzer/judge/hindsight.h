#pragma once

#include "check/results.h"
#include "events/command.h"

// What a later write shows about an earlier one whose guards were wrong.
namespace t10pi::judge {

bool may_gain_from_hindsight(const events::Command& write);

// If `later` sends the very same data with good guards, that data was meant, and the guards were out of date.
void revise_causes(const check::Results& results, const events::Command& later, events::Command& write);

}  // namespace t10pi::judge
