#pragma once

#include "scan/inspect.h"
#include "scan/rereadable.h"

namespace t10pi::scan {

struct Located {
  events::CommandNumber number = 0;  // 0 on an error, or when stopped.
  std::optional<std::string> error;
};

// The command that a frame carries part of. Of several, one with a finding in that frame, or else the first.
Located locate(const Input& input, const Rereadable& capture, engine::Options options, FrameNumber frame);

// Why a run that has ended did not come to the choice; nothing if it was stopped.
std::optional<std::string> why_not_found(const Input& input, CommandChoice choice, const Outcome& outcome);

}  // namespace t10pi::scan
