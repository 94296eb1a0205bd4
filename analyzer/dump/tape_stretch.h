#pragma once

#include "dump/geometry.h"
#include "events/sink.h"

namespace t10pi::dump {

// The blocks at the start of `bytes`: those of the geometry's length, and then a shorter one if it verifies.
Bytes whole_tape_blocks(const Geometry& geometry, Bytes bytes);

// Gives the command, which has its extent, its counts, findings and causes. `details` may be null.
void check_tape_stretch(const Geometry& geometry, Bytes blocks, events::Command& command,
                        events::Sink* details);

}  // namespace t10pi::dump
