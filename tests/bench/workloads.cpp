#include "bench/workloads.h"

#include <array>

#include "support/fcp.h"
#include "support/iscsi.h"
#include "support/rig.h"

namespace t10pi::test {
namespace {

constexpr std::size_t queue_depth = 4;
constexpr std::uint64_t fault_period = 1000;
constexpr std::size_t turn_bytes = 16384;  // Of one command's data, before another's follows.

enum class Fault : std::uint8_t { rare_guard, every_ref_tag, every_guard };

struct DiskTraffic {
  Format format = type1;
  std::size_t blocks = 128;
  Fault fault = Fault::rare_guard;
};

// Reads and writes in turn at scattered LBAs. Every other read returns an earlier write, to work the ledger.
class DiskHost {
 public:
  DiskHost(Wire& wire, Session& session, DiskTraffic traffic)
      : crcs_(wire.crcs), session_(&session), traffic_(traffic) {}

  Planted run(std::uint64_t bytes) {
    discover(*session_, traffic_.format);
    while (planted_.intervals * traffic_.format.wire_block() < bytes) {
      std::vector<Task> tasks(queue_depth);
      for (Task& task : tasks) task = session_->start(next_command());
      interleave(tasks);
    }
    return planted_;
  }

 private:
  Exchange next_command() {
    const bool writes = ++commands_ % 2 == 1;
    const bool reads_back = commands_ % 4 == 0 && written_.size() > queue_depth;
    const std::uint64_t lba = reads_back ? written_[random_.below(written_.size() - queue_depth)]
                                         : random_.below(std::size_t{1} << 28U) * 8;
    if (writes) written_.push_back(lba);
    const std::uint64_t first_tag = traffic_.fault == Fault::every_ref_tag ? lba + 63 : lba;
    Payload payload(traffic_.format, first_tag, traffic_.blocks, 0, crcs_);
    // A block's data follows from its LBA, so that commands that overlap agree.
    for (std::size_t i = 0; i < traffic_.blocks; ++i)
      payload.set_data(i, random_bytes(traffic_.format.block_length, lba + i));
    plant(payload, lba, writes);
    return writes ? disk_write(traffic_.format, lba, payload) : disk_read(traffic_.format, lba, payload);
  }

  void plant(Payload& payload, std::uint64_t lba, bool writes) {
    planted_.intervals += traffic_.blocks;
    if (traffic_.fault == Fault::rare_guard) {
      if (commands_ % fault_period != 0) return;
      const std::size_t block = random_.below(traffic_.blocks);
      payload.flip_bit(block);
      planted_.bad_lbas.push_back(lba + block);
      ++planted_.errors;
    } else {
      planted_.errors += traffic_.blocks;
    }
    if (traffic_.fault == Fault::every_guard) {
      for (std::size_t i = 0; i < traffic_.blocks; ++i)
        payload.set_guard(i, payload.guard(i) ^ random_.between(1, 0xFFFF));
    }
    if (writes) ++planted_.errors;  // The device accepts it.
  }

  void interleave(std::vector<Task>& tasks) const {
    while (!tasks.empty()) {
      for (Task& task : tasks) {
        if (task.left_out() + task.left_in() <= turn_bytes + turn_bytes / 2) {
          session_->finish(task);
        } else if (task.left_out() != 0) {
          session_->send_out(task, task.sent_out, turn_bytes);
        } else {
          session_->send_in(task, task.sent_in, turn_bytes);
        }
      }
      std::erase_if(tasks, [](const Task& task) { return task.ended; });
    }
  }

  Crcs crcs_;
  Session* session_;
  DiskTraffic traffic_;
  Random random_{1};
  std::uint64_t commands_ = 0;
  std::vector<std::uint64_t> written_;
  Planted planted_;
};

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
  return DiskHost(wire, session, traffic).run(bytes);
}

Planted fcoe_disk(Wire& wire, std::uint64_t bytes) {
  FcpSession session(wire);
  return DiskHost(wire, session, {}).run(bytes);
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

using Size = std::uint64_t;

constexpr auto table = std::to_array<Workload>({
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

std::span<const Workload> workloads() { return table; }

}  // namespace t10pi::test
