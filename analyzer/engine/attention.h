#pragma once

#include "engine/workspace.h"

namespace t10pi::engine {

using namespace t10pi::events;

bool bears_on_state(const scsi::Sense& sense);

// Distrusts whatever a unit attention, or other sense data, calls into question.
void heed_sense(Workspace& work, Path& path, const scsi::Sense& sense);

}  // namespace t10pi::engine
