// The disk traffic of the iSCSI workloads, over NVMe/TCP.
#include "bench/disk_host.h"
#include "pi/crc64.h"
#include "pi/guard.h"
#include "support/nvme/tcp_queue.h"

namespace t10pi::test {
namespace {

class NvmeHost {
 public:
  NvmeHost(Wire& wire, NvmeFormat format, std::size_t blocks) : format_(format), blocks_(blocks) {
    for (std::uint16_t number = 0; number <= queue_depth; ++number) {
      const auto port = static_cast<std::uint16_t>(40000 + number);
      queues_.emplace_back(wire, NvmeTcpOptions{.tcp = {.initiator_port = port, .checksums = false},
                                                .queue = number,
                                                .in_capsule = turn_bytes,
                                                .pdu_sizes = fixed_sizes(turn_bytes)});
    }
    queues_[0].run(identify_namespace({format}));
    queues_[0].run(identify_nvm_namespace({format}));
  }

  Planted run(std::uint64_t bytes) {
    for (std::uint16_t id = 0; planted_.intervals * format_.wire_block() < bytes;
         id = static_cast<std::uint16_t>((id + 1) % 128)) {
      std::vector<NvmeCommand> commands;
      for (std::size_t i = 0; i < queue_depth; ++i)
        queues_[1 + i].submit(commands.emplace_back(next_command()), id);
      for (std::size_t i = 0; i < queue_depth; ++i) {
        queues_[1 + i].transfer(commands[i], id);
        queues_[1 + i].complete(commands[i], id);
      }
    }
    return planted_;
  }

 private:
  NvmeCommand next_command() {
    const std::uint64_t lba = pattern_.next();
    // The reference CRCs are too slow for a gigabyte.
    const auto guard = format_.guard_bits == 64
                           ? +[](View data) { return pi::nvme_crc64(data); }
                           : +[](View data) -> std::uint64_t { return pi::t10_crc(data); };
    NvmeBlocks blocks(format_, {.first_ref = lba}, blocks_, 0, guard);
    for (std::size_t i = 0; i < blocks_; ++i) blocks.set_data(i, random_bytes(format_.block_length, lba + i));
    planted_.intervals += blocks_;
    if (pattern_.commands % fault_period == 0) {
      blocks.flip_bit(blocks_ / 2);
      planted_.bad_lbas.push_back(lba + blocks_ / 2);
      ++planted_.errors;
    }
    return pattern_.writes() ? nvme_write(lba, blocks) : nvme_read(lba, blocks);
  }

  // Writes and reads in turn. Every other read returns an earlier write.
  struct Pattern {
    Random random{1};
    std::uint64_t commands = 0;
    std::vector<std::uint64_t> written;

    [[nodiscard]] bool writes() const { return commands % 2 == 1; }
    std::uint64_t next() {
      if (++commands % 4 == 0 && written.size() > queue_depth)
        return written[random.below(written.size() - queue_depth)];
      const std::uint64_t lba = random.below(std::size_t{1} << 28U) * 8;
      if (writes()) written.push_back(lba);
      return lba;
    }
  };

  NvmeFormat format_;
  std::size_t blocks_;
  std::vector<NvmeTcpQueue> queues_;
  Pattern pattern_;
  Planted planted_;
};

constexpr NvmeFormat wide_guard{.block_length = 4096, .metadata_length = 16, .guard_bits = 64};

const WorkloadRegistration nvme_workloads({
    {"nvme-tcp-64k", [](Wire& wire, std::uint64_t bytes) { return NvmeHost(wire, {}, 128).run(bytes); }},
    {"nvme-tcp-4k", [](Wire& wire, std::uint64_t bytes) { return NvmeHost(wire, {}, 8).run(bytes); }},
    {"nvme-tcp-64k-guard64",
     [](Wire& wire, std::uint64_t bytes) { return NvmeHost(wire, wide_guard, 16).run(bytes); }},
    {"nvme-tcp-4k-guard64",
     [](Wire& wire, std::uint64_t bytes) { return NvmeHost(wire, wide_guard, 1).run(bytes); }},
});

}  // namespace
}  // namespace t10pi::test
