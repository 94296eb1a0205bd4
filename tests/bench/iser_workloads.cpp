#include "bench/disk_host.h"
#include "support/rdma/iser.h"

namespace t10pi::test {
namespace {

// RoCE v2 with a path MTU of 1024. As with signature offload, all data goes by RDMA, to and from address 0.
Planted iser_disk(Wire& wire, std::uint64_t bytes, DiskTraffic traffic) {
  IserSession session(wire, {.address = 0});
  return run_disk_traffic(wire, session, traffic, bytes);
}

const WorkloadRegistration iser_workloads({
    {"iser-64k", [](Wire& wire, std::uint64_t size) { return iser_disk(wire, size, {}); }},
    {"iser-4k", [](Wire& wire, std::uint64_t size) { return iser_disk(wire, size, {.blocks = 8}); }},
});

}  // namespace
}  // namespace t10pi::test
