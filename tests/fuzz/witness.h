#pragma once

#include "events/totals.h"
#include "support/wire.h"

namespace t10pi::fuzz {

// Runs the packets through an engine and every report writer, with the options that the byte selects.
// Throws if what they say does not add up.
events::Totals witness(const test::Packets& packets, std::uint8_t options);

}  // namespace t10pi::fuzz
