#pragma once

#include "fuzz/records.h"
#include "support/wire.h"

// Each cuts a sample into inputs for one target, small enough to mutate quickly.
namespace t10pi::fuzz {

std::vector<Input> frame_seeds(const test::Packets& sample);
std::vector<Input> segment_seeds(const test::Packets& sample);
std::vector<Input> fc_frame_seeds(const test::Packets& sample);
std::vector<Input> command_seeds(const test::Packets& sample);

}  // namespace t10pi::fuzz
