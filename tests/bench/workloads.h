#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "support/wire.h"

namespace t10pi::test {

// What a correct check of a generated capture reports.
struct Planted {
  std::uint64_t intervals = 0;
  std::uint64_t errors = 0;
  std::vector<std::uint64_t> bad_lbas;  // Left empty where every interval is bad, and for tape.
};

struct Workload {
  std::string_view name;
  // `size` counts bytes of protected data, or for the workloads that press on a limit, repetitions.
  Planted (*generate)(Wire& wire, std::uint64_t size);
};

// A file NAME_workloads.cpp makes one of these.
struct WorkloadRegistration {
  WorkloadRegistration(std::initializer_list<Workload> more);
};

std::span<const Workload> workloads();

}  // namespace t10pi::test
