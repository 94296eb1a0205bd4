#include <set>

#include "support/catch.h"
#include "support/nvme/tcp_queue.h"
#include "transport/nvmeof/listener_log.h"

namespace t10pi::test {
namespace {

using transport::Dialect;

NvmeTcpOptions unannounced_queue(std::uint16_t queue, std::uint16_t port) {
  return {.tcp = {.initiator_port = port, .handshake = false}, .connect = false, .queue = queue};
}

std::size_t count_nexuses(const std::deque<LoggedCommand>& commands) {
  std::set<std::uint64_t> ids;
  for (const LoggedCommand& command : commands) ids.insert(command.nexus.id);
  return ids.size();
}

}  // namespace

TEST_CASE("queues join the controller that their Connect names, which ends with the last of them") {
  Wire wire;
  NvmeTcpController first(wire, {.in_capsule = GENERATE(0U, 8192U)});
  NvmeTcpController second(wire, {.tcp = {.initiator_port = 41000}, .controller = 2});
  NvmeTcpQueue third(wire, {.tcp = {.initiator_port = 42000}, .queue = 2});
  third.run(NvmeCommand(0x00, 9));
  for (NvmeTcpQueue* queue : {&first.admin, &second.io, &second.admin, &first.io}) queue->tcp().close();

  const ListenerLog log(wire.packets);
  REQUIRE(log.commands.size() == 6);
  CHECK(count_nexuses(log.commands) == 2);
  const LoggedCommand& flush = log.commands.back();
  CHECK(flush.nsid == 9);
  CHECK(flush.nexus.id == log.commands.front().nexus.id);
  CHECK(flush.nexus.named);
  CHECK(flush.nexus.initiator == "nqn.2024-01.example:host");
  CHECK(flush.nexus.target == "nqn.2024-01.example:disks");
  CHECK(log.commands.front().nsid == 0);
  CHECK(log.commands.front().captured == 1024);
  CHECK(std::multiset(log.logouts.begin(), log.logouts.end()) ==
        std::multiset{flush.nexus.id, log.commands[2].nexus.id});
}

TEST_CASE("a Connect that is refused is a warning") {
  Wire wire;
  NvmeTcpQueue queue(wire, {.connect = false});
  queue.run(nvme_connect(0, 1, "nqn.none", "nqn.host").failing(0x182));
  CHECK(ListenerLog(wire.packets).warnings == "login_failed");
}

TEST_CASE("without a Connect, a queue's first command tells its kind") {
  struct Row {
    NvmeCommand command;
    Dialect dialect;
  };
  const std::vector<Row> rows{
      {nvme_range(0x02, 5, 1).returning(Buffer(512)), Dialect::nvme_io},
      {NvmeCommand(0x02, 1).dword(10, 0x007F0002).returning(Buffer(512)), Dialect::nvme_admin},
      {nvme_range(0x02, 0x810002, 1).with_prinfo(prinfo::guard).returning(Buffer(520)), Dialect::nvme_io},
      {nvme_range(0x08, 5, 1), Dialect::nvme_io},
      {NvmeCommand(0x08).dword(10, 0x70001), Dialect::nvme_admin},
      {nvme_deallocate(5, 1), Dialect::nvme_io},
      {NvmeCommand(0x09, 1).dword(10, 5), Dialect::nvme_admin},
      {nvme_range(0x0C, 5, 1), Dialect::nvme_io},
      {NvmeCommand(0x0C), Dialect::nvme_admin},
      {identify_namespace({{}}), Dialect::nvme_admin},
      {format_nvm({}, 0), Dialect::nvme_admin},
      {NvmeCommand(0x00, 0xFFFFFFFF), Dialect::nvme_io},
  };
  for (const Row& row : rows) {
    CAPTURE(row.command.entry);
    Wire wire;
    NvmeTcpQueue(wire, unannounced_queue(0, 40000)).run(row.command);
    CHECK(ListenerLog(wire.packets).commands.at(0).dialect == row.dialect);
  }
}

TEST_CASE("a completion's queue number settles that a queue is for I/O") {
  Wire wire;
  NvmeTcpQueue queue(wire, unannounced_queue(3, 40000));
  queue.run(nvme_range(0x0C, 5, 1));
  queue.run(nvme_range(0x02, 0x7F0002, 1).returning(Buffer(512)));
  CHECK(ListenerLog(wire.packets).io().size() == 2);
}

TEST_CASE("unnamed queues between two addresses are one controller until two have one number") {
  const std::uint16_t last_number = GENERATE(std::uint16_t{1}, std::uint16_t{2});
  Wire wire;
  NvmeTcpQueue admin(wire, unannounced_queue(0, 40000));
  NvmeTcpQueue first(wire, unannounced_queue(1, 40001));
  NvmeTcpQueue last(wire, unannounced_queue(last_number, 40002));
  for (int round = 0; round < 2; ++round) {
    admin.run(NvmeCommand(0x18));
    first.run(NvmeCommand(0x00, 1));
    last.run(NvmeCommand(0x00, 1));
  }
  std::deque<LoggedCommand> commands = ListenerLog(wire.packets).commands;
  commands.erase(commands.begin(), commands.begin() + 3);
  CHECK(count_nexuses(commands) == (last_number == 1 ? 3 : 1));
  CHECK_FALSE(commands.back().nexus.named);
}

}  // namespace t10pi::test
