#pragma once

#include <span>

#include "causes/diagnose.h"
#include "engine/ledger.h"
#include "events/command.h"

namespace t10pi::engine {

using namespace t10pi::events;

struct ReadBack {
  const Ledger& ledger;
  const Ledger::Space& space;
  const Device& device;
  const Ledger::Access& access;
  std::span<const causes::IndexedGuard> guards;  // By rising index.
  std::uint32_t intervals_per_block;
};

// Adds a stale_read or read_differs to `read` for each block whose PI is valid, but whose data is not that
// of its last acknowledged write.
void compare_with_writes(const ReadBack& data, Command& read);

}  // namespace t10pi::engine
