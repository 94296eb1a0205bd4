#pragma once

#include "audit/options.h"

namespace t10pi::plugin {

void register_preferences(int protocol);
// Without the format, if the preferences describe one that cannot be.
audit::Options preferred_options();

}  // namespace t10pi::plugin
