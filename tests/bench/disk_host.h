#pragma once

#include "bench/workloads.h"
#include "support/rig.h"

namespace t10pi::test {

inline constexpr std::size_t queue_depth = 4;
inline constexpr std::uint64_t fault_period = 1000;
inline constexpr std::size_t turn_bytes = 16384;  // Of one command's data, before another's follows.

enum class Fault : std::uint8_t { rare_guard, every_ref_tag, every_guard };

struct DiskTraffic {
  Format format = type1;
  std::size_t blocks = 128;
  Fault fault = Fault::rare_guard;
};

// Reads and writes in turn at scattered LBAs. Every other read returns an earlier write, to work the ledger.
Planted run_disk_traffic(Wire& wire, Session& session, DiskTraffic traffic, std::uint64_t bytes);

}  // namespace t10pi::test
