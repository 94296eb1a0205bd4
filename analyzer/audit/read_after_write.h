#pragma once

#include <span>

#include "audit/command.h"
#include "audit/ledger.h"
#include "pi/diagnose.h"

namespace t10pi::audit {

// Adds a stale_read or read_differs to `read` for each block whose PI is valid, but whose data is not that
// of its last acknowledged write. `guards` are the read's, by rising index.
void compare_with_writes(std::span<const Ledger::History> histories, std::span<const pi::IndexedGuard> guards,
                         std::uint32_t intervals_per_block, Range raced, Command& read);

}  // namespace t10pi::audit
