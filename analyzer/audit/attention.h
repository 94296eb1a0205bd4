#pragma once

#include "audit/workspace.h"

namespace t10pi::audit {

bool bears_on_state(const scsi::Sense& sense);

// Distrusts whatever a unit attention, or other sense data, calls into question.
void heed_sense(Workspace& work, Path& path, const scsi::Sense& sense);

}  // namespace t10pi::audit
