#pragma once

#include "engine/options.h"

namespace t10pi::plugin {

void register_preferences(int protocol);
// Without the format, if the preferences describe one that cannot be.
engine::Options preferred_options();

}  // namespace t10pi::plugin
