#pragma once

#include <span>
#include <vector>

#include "check/results.h"
#include "ledger/ledger.h"

namespace t10pi::ledger {

struct ReadBack {
  const Ledger::Space& space;
  const events::Device& device;
  const Ledger::Access& access;
  std::uint64_t nexus;
  std::span<const check::Summary> intervals;  // By rising index.
  std::uint32_t intervals_per_block;
};

// A block whose PI is valid, but whose data is not that of its last acknowledged write.
struct Difference {
  pi::Lba lba;
  const Ledger::Write* current;
  const Ledger::Write* returned;  // Null if no write matches.
};

// By rising LBA. The pointers last until the ledger changes.
std::vector<Difference> find_differences(const Ledger& ledger, const ReadBack& data);

}  // namespace t10pi::ledger
