#pragma once

#include <span>

#include "hostlog/event.h"

namespace t10pi::hostlog {

// Gives each event the cause that its values show, alone or with those of its device's other events. Where
// the log does not give a device's block length, and only one makes sense of its values, the events get that.
void find_causes(std::span<Event> events);

}  // namespace t10pi::hostlog
