#include "bench/workloads.h"

#include <array>

#include "bench/disk_host.h"
#include "support/frames/fcp.h"
#include "support/frames/iscsi.h"

namespace t10pi::test {
namespace {

IscsiOptions iscsi_options(std::size_t connections, bool digests = false) {
  return {.tcp = {.checksums = false},
          .header_digest = digests,
          .data_digest = digests,
          .first_burst = turn_bytes,
          .pdu_sizes = fixed_sizes(65536),
          .connections = connections};
}

Planted iscsi_disk(Wire& wire, std::uint64_t bytes, DiskTraffic traffic, bool digests = false) {
  IscsiSession session(wire, iscsi_options(queue_depth, digests));
  return run_disk_traffic(wire, session, traffic, bytes);
}

Planted fcoe_disk(Wire& wire, std::uint64_t bytes) {
  FcpSession session(wire);
  return run_disk_traffic(wire, session, {}, bytes);
}

// Writes 256 KiB blocks, and then reads as many.
Planted tape(Wire& wire, std::uint64_t bytes, Lbp method) {
  constexpr std::size_t length = 262144 + 4;
  IscsiSession session(wire, iscsi_options(1));
  session.run(inquiry(tape_device));
  session.run(mode_select({.pages = data_protection_page(method), .ten_byte = true}));
  // The reference CRCs are too slow for a fresh block each time.
  const std::array blocks{tape_block(method, length, 1), tape_block(method, length, 2)};
  Planted planted{.intervals = bytes / length};
  for (std::uint64_t i = 1; i <= planted.intervals; ++i) {
    Buffer block = blocks.at(i % blocks.size());
    const bool writes = i <= planted.intervals / 2;
    if (!writes && (i % fault_period == 0 || i == planted.intervals)) {
      block.at(i % length) ^= 1U;
      ++planted.errors;
    }
    session.run(writes ? tape_write(block) : tape_read(block));
  }
  return planted;
}

// Each of the workloads that press on a limit ends with this, to show that checking goes on.
Planted known_traffic(Session& session) {
  run_known_traffic(session);
  return {.intervals = 84, .errors = 2, .bad_lbas = {1033, 2017}};
}

Planted many_connections(Wire& wire, std::uint64_t count) {
  for (std::uint32_t host = 0; host < count; ++host)
    const IscsiSession idle(wire, {.tcp = {.initiator_host = 1000 + host, .checksums = false}});
  IscsiSession session(wire);
  return known_traffic(session);
}

Planted unanswered_reads(Wire& wire, std::uint64_t count, std::uint64_t blocks) {
  IscsiSession session(wire, iscsi_options(1));
  discover(session, type1);
  for (std::uint64_t i = 0; i < count; ++i) {
    session.start({.cdb = read_cdb(16, {.lba = 4096 + i * 8, .blocks = blocks}),
                   .read_length = blocks * type1.wire_block()});
  }
  return known_traffic(session);
}

std::vector<Workload>& registered_workloads() {
  static std::vector<Workload> all;
  return all;
}

using Size = std::uint64_t;

const WorkloadRegistration scsi_workloads({
    {"iscsi-64k", [](Wire& wire, Size size) { return iscsi_disk(wire, size, {}); }},
    {"iscsi-4k", [](Wire& wire, Size size) { return iscsi_disk(wire, size, {.blocks = 8}); }},
    {"fcoe", fcoe_disk},
    {"type2-digests", [](Wire& wire, Size size) { return iscsi_disk(wire, size, {.format = type2}, true); }},
    {"tape-crc32c", [](Wire& wire, Size size) { return tape(wire, size, Lbp::crc32c); }},
    {"tape-rs-crc", [](Wire& wire, Size size) { return tape(wire, size, Lbp::rs_crc); }},
    {"bad-ref-tags",
     [](Wire& wire, Size size) { return iscsi_disk(wire, size, {.fault = Fault::every_ref_tag}); }},
    {"bad-guards",
     [](Wire& wire, Size size) { return iscsi_disk(wire, size, {.fault = Fault::every_guard}); }},
    {"connections", many_connections},
    {"open-commands", [](Wire& wire, Size size) { return unanswered_reads(wire, size, 128); }},
    {"4gib-commands", [](Wire& wire, Size size) { return unanswered_reads(wire, size, 0xFFFFFFFF / 520); }},
});

}  // namespace

WorkloadRegistration::WorkloadRegistration(std::initializer_list<Workload> more) {
  registered_workloads().insert(registered_workloads().end(), more);
}

std::span<const Workload> workloads() { return registered_workloads(); }

}  // namespace t10pi::test
