#include <algorithm>

#include "support/catch.h"
#include "support/frames/rewrite.h"
#include "support/rdma/link.h"
#include "transport/nvmeof/listener_log.h"

namespace t10pi::test {
namespace {

enum class Pointer : std::uint8_t { in_capsule, keyed, list };

Buffer keyed_descriptor(RemoteBuffer buffer, std::size_t length) {
  return join({little_endian(8, buffer.address), little_endian(3, length), little_endian(4, buffer.key),
               Buffer{0x40}});
}

Buffer capsule_descriptor(std::size_t length, std::uint8_t type) {
  return join({Buffer(8), little_endian(7, length), Buffer{type}});
}

// Both ends of one NVMe/RDMA connection. As on real hosts, IDs and addresses are reused at once.
class NvmeRdmaQueue {
 public:
  NvmeRdmaQueue(Wire& wire, Carrier carrier, std::uint16_t number, bool handshake = true)
      : link_(open_link(wire, {.carrier = carrier,
                               .path = number,
                               .handshake = handshake,
                               .request_data = join({Buffer(2), little_endian(2, number), Buffer(28)}),
                               .tcp_port = 4420})) {
    if (handshake) run(nvme_connect(number, 5, "nqn.disks", "nqn.host"), Pointer::keyed);
  }

  void run(const NvmeCommand& command, Pointer pointer) {
    const RemoteBuffer front{++key_, 0x10000};
    const RemoteBuffer back{++key_, 0x8000};
    const bool is_inline = pointer == Pointer::in_capsule && !command.out.empty();
    const std::size_t split = pointer == Pointer::list ? command.length / 3 : command.length;
    Buffer capsule = command.entry;
    if (is_inline) {
      put(capsule, 24, capsule_descriptor(command.length, 0x01));
      append(capsule, command.out);
    } else if (split != command.length) {
      put(capsule, 24, capsule_descriptor(32, 0x31));
      append(capsule, join({keyed_descriptor(front, split), keyed_descriptor(back, command.length - split)}));
    } else {
      put(capsule, 24, keyed_descriptor(front, command.length));
    }
    link_->send(From::initiator, capsule);
    const View data = command.out.empty() ? command.in : command.out;
    if (!is_inline && !data.empty()) {
      move(command, front, data.first(split));
      move(command, back, data.subspan(split));
    }
    link_->send(From::target, join({little_endian(8, command.result), Buffer(6),
                                    little_endian(2, std::uint64_t{command.status} << 1U)}));
  }

 private:
  void move(const NvmeCommand& command, RemoteBuffer buffer, View data) {
    if (data.empty()) return;
    command.out.empty() ? link_->write(buffer, data) : link_->read(buffer, data);
  }

  std::unique_ptr<RdmaLink> link_;
  std::uint32_t key_ = 0x100;
};

std::vector<NvmeCommand> rdma_commands() {
  return {nvme_range(0x01, 10, 6).sending(random_bytes(3072, 1)),
          nvme_range(0x02, 20, 9).returning(random_bytes(4608, 2)), NvmeCommand(0x00, 1),
          nvme_range(0x01, 30, 1).sending(random_bytes(512, 3)).failing(0x284),
          nvme_range(0x02, 40, 3).returning(random_bytes(1536, 4))};
}

}  // namespace

TEST_CASE("NVMe/RDMA is read over every carrier, with every kind of data pointer") {
  const Carrier carrier = GENERATE(Carrier::roce_v2, Carrier::roce_v1, Carrier::infiniband, Carrier::iwarp);
  const Pointer pointer = GENERATE(Pointer::in_capsule, Pointer::keyed, Pointer::list);
  const bool handshake = GENERATE(false, true);
  CAPTURE(carrier, pointer, handshake);
  Wire wire;
  NvmeRdmaQueue admin(wire, carrier, 0, handshake);
  NvmeRdmaQueue io(wire, carrier, 1, handshake);
  admin.run(identify_namespace({{}}), pointer);
  for (const NvmeCommand& command : rdma_commands()) io.run(command, pointer);

  const ListenerLog log(wire.packets);
  CHECK(log.warnings.empty());
  REQUIRE(log.commands.size() == (handshake ? 8 : 6));
  CHECK(std::ranges::equal(log.io(), rdma_commands(), &LoggedCommand::is));
  const transport::Nexus& nexus = log.commands.back().nexus;
  CHECK(nexus.protocol == transport::Protocol::nvme_rdma);
  CHECK(nexus.id == log.commands.front().nexus.id);
  CHECK((nexus.target == "nqn.disks") == handshake);
}

TEST_CASE("under loss an NVMe/RDMA command is not sure of another's status") {
  Wire wire;
  NvmeRdmaQueue io(wire, Carrier::roce_v2, 1);
  const std::vector<NvmeCommand> sent = rdma_commands();
  for (const NvmeCommand& command : sent) io.run(command, Pointer::keyed);
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    CAPTURE(seed);
    for (const LoggedCommand& logged : ListenerLog(dropped_at_random(wire.packets, 4, seed)).io()) {
      const auto own = std::ranges::find_if(
          sent, [&](const NvmeCommand& each) { return slice(each.entry, 40) == slice(logged.entry, 40); });
      REQUIRE(own != sent.end());
      if (logged.identity == transport::Identity::certain)
        REQUIRE(logged.status.value_or(own->status) == own->status);
    }
  }
}

}  // namespace t10pi::test
