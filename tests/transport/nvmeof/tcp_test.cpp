#include <algorithm>

#include "support/catch.h"
#include "support/frames/rewrite.h"
#include "support/nvme/tcp_queue.h"
#include "transport/nvmeof/listener_log.h"

namespace t10pi::test {
namespace {

using transport::Identity;

NvmeCommand plain_read(std::uint64_t lba, std::size_t blocks) {
  return nvme_range(0x02, lba, blocks).returning(random_bytes(blocks * 512, lba));
}

NvmeCommand plain_write(std::uint64_t lba, std::size_t blocks) {
  return nvme_range(0x01, lba, blocks).sending(random_bytes(blocks * 512, lba));
}

const std::vector<NvmeCommand>& mixed_commands() {
  static const std::vector<NvmeCommand> commands{
      plain_write(10, 1), plain_read(20, 20), plain_write(30, 24), NvmeCommand(0x00, 1),
      plain_read(40, 1),  plain_write(50, 7), plain_read(60, 9),   plain_write(70, 2).failing(0x282)};
  return commands;
}

Packets mixed_traffic(const NvmeTcpOptions& options) {
  Wire wire;
  NvmeTcpQueue queue(wire, options);
  for (const NvmeCommand& command : mixed_commands()) queue.run(command);
  queue.tcp().close();
  return wire.packets;
}

bool is_whole_mixed_traffic(const ListenerLog& log) {
  return std::ranges::equal(log.io(), mixed_commands(), &LoggedCommand::is) && log.warnings.empty() &&
         !log.may_lack_commands;
}

// Whatever came is the command's own, and at its place.
bool holds_only_its_own(const LoggedCommand& logged, const std::vector<NvmeCommand>& all_sent) {
  return std::ranges::any_of(all_sent, [&](const NvmeCommand& sent) {
    const auto fits = [](std::uint8_t got, std::uint8_t due) { return got == due || got == 0; };
    return slice(logged.entry, 40) == slice(sent.entry, 40) &&
           logged.status.value_or(sent.status) == sent.status &&
           std::ranges::equal(logged.data, sent.out.empty() ? sent.in : sent.out, fits);
  });
}

NvmeTcpOptions midstream() { return {.tcp = {.target_port = 50123, .handshake = false}, .connect = false}; }

Buffer tls_record(std::uint8_t type, View body) {
  return join({Buffer{type, 3, 3}, be(2, body.size()), body});
}

}  // namespace

TEST_CASE("NVMe/TCP is read with any digests, padding and success flag") {
  const NvmeTcpOptions options{.header_digest = GENERATE(false, true),
                               .data_digest = GENERATE(false, true),
                               .success_flag = GENERATE(false, true),
                               .alignment = GENERATE(4U, 128U),
                               .in_capsule = GENERATE(1024U, 8192U),
                               .pdu_sizes = fixed_sizes(3001)};
  CHECK(is_whole_mixed_traffic(ListenerLog(mixed_traffic(options))));
}

TEST_CASE("NVMe/TCP is read wherever its segments are cut, on any port") {
  const std::size_t most = GENERATE(3U, 29U, 700U, 20000U);
  CAPTURE(most);
  CHECK(is_whole_mixed_traffic(ListenerLog(mixed_traffic(
      {.tcp = {.target_port = 1234, .coalesce = true, .segment_sizes = random_sizes(1, most, most)},
       .header_digest = true,
       .data_digest = true,
       .alignment = 32}))));
}

TEST_CASE("an NVMe command's place is that of its 64 bytes") {
  const Packets packets = mixed_traffic({});
  for (const LoggedCommand& command : ListenerLog(packets).commands)
    CHECK(slice(packets.at(command.place.frame - 1).bytes, command.place.offset, command.place.length) ==
          command.entry);
}

TEST_CASE("from any starting packet, every later NVMe/TCP command is found") {
  NvmeTcpOptions options = midstream();
  options.header_digest = options.data_digest = options.success_flag = GENERATE(false, true);
  options.tcp.coalesce = true;
  const Packets packets = mixed_traffic(options);
  const std::vector<LoggedCommand> all = ListenerLog(packets).io();
  REQUIRE(std::ranges::equal(all, mixed_commands(), &LoggedCommand::is));
  for (std::size_t first = 1; first < packets.size(); ++first) {
    CAPTURE(first);
    const auto later =
        std::ranges::count_if(all, [&](const LoggedCommand& each) { return each.place.frame > first; });
    const std::vector<NvmeCommand> due(mixed_commands().end() - later, mixed_commands().end());
    CHECK(std::ranges::equal(ListenerLog(dropped(packets, 0, first)).io(), due, &LoggedCommand::is));
  }
}

TEST_CASE("a lost NVMe/TCP segment costs at most one command") {
  const Packets packets = mixed_traffic({.header_digest = true, .data_digest = GENERATE(false, true)});
  for (std::size_t lost = 0; lost < packets.size(); ++lost) {
    CAPTURE(lost);
    const std::vector<LoggedCommand> found = ListenerLog(dropped(packets, lost)).io();
    const auto whole = std::ranges::count_if(found, [](const LoggedCommand& logged) {
      return std::ranges::any_of(mixed_commands(), [&](const NvmeCommand& sent) { return logged.is(sent); });
    });
    CHECK(whole >= std::ssize(mixed_commands()) - 1);
    CHECK(std::ranges::none_of(found, &LoggedCommand::damaged));
  }
}

TEST_CASE("under heavy loss an NVMe command gets no data or status of another with its ID") {
  const Packets packets = mixed_traffic({});
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    CAPTURE(seed);
    for (const LoggedCommand& logged : ListenerLog(dropped_at_random(packets, 3, seed)).io())
      REQUIRE(holds_only_its_own(logged, mixed_commands()));
  }
}

TEST_CASE("snapped NVMe/TCP frames keep their commands") {
  const ListenerLog log(snapped(mixed_traffic({.data_digest = true}), 200));
  CHECK(log.warnings == "snap_length");
  REQUIRE(log.io().size() == mixed_commands().size());
  for (const LoggedCommand& command : log.io()) {
    CHECK(command.captured + command.lost == command.data.size());
    CHECK(command.status);
  }
}

TEST_CASE("NVMe/TCP traffic that is stored as data is not taken for commands") {
  Wire stored;
  NvmeTcpQueue imitated(stored, midstream());
  for (std::uint64_t lba = 7000; lba < 7040; ++lba) {
    imitated.run(plain_write(lba, 1));
    imitated.run(nvme_range(0x0C, lba, 1));
  }
  Buffer stream;
  for (const Packet& packet : one_direction(stored.packets, From::initiator))
    append(stream, slice(packet.bytes, 54));
  NvmeBlocks blocks({}, {}, stream.size() / 512);
  for (std::size_t i = 0; i < blocks.count(); ++i) blocks.set_data(i, slice(stream, i * 512, 512));

  const std::vector<NvmeCommand> sent{nvme_write(0, blocks), plain_read(99, 1)};
  Wire wire;
  NvmeTcpQueue queue(wire, {.connect = false});
  for (const NvmeCommand& command : sent) queue.run(command);
  for (std::size_t cut = 1; cut + 4 < wire.packets.size(); ++cut) {
    CAPTURE(cut);
    for (const Packets& packets : {dropped(wire.packets, 0, cut), dropped(wire.packets, cut)}) {
      const std::vector<LoggedCommand> found = ListenerLog(packets).io();
      CHECK(std::ranges::all_of(found,
                                [&](const LoggedCommand& each) { return holds_only_its_own(each, sent); }));
      CHECK((!found.empty() && found.back().is(sent.back())));
    }
  }
}

TEST_CASE("wrong NVMe/TCP digests are reported") {
  Wire wire;
  NvmeTcpQueue queue(wire, {.header_digest = true, .data_digest = true});
  queue.damage_next_data_digest();
  queue.run(plain_read(1, 2));
  queue.damage_next_header_digest();
  queue.run(plain_write(2, 2));
  queue.run(plain_write(3, 2));
  const ListenerLog log(wire.packets);
  CHECK(log.warnings == "header_digest");
  CHECK(log.io().at(0).damaged);
  CHECK(log.io().at(1).identity == Identity::doubtful);
  CHECK((log.io().at(2).identity == Identity::certain && !log.io().at(2).damaged));
}

TEST_CASE("bytes that are no NVMe/TCP header are reported, and reading goes on") {
  Wire wire;
  NvmeTcpQueue queue(wire, {});
  queue.tcp().send(From::initiator, Buffer(100, 0xEE));
  queue.run(plain_read(1, 2));
  const ListenerLog log(wire.packets);
  CHECK(log.warnings == "lost_framing");
  CHECK(log.io().at(0).is(plain_read(1, 2)));
}

TEST_CASE("NVMe/TCP data outside its command's buffer is not passed on") {
  Wire wire;
  NvmeTcpQueue queue(wire, {});
  queue.submit(plain_read(1, 1), 5);
  const bool is_backwards = GENERATE(false, true);
  queue.send_data(is_backwards ? From::initiator : From::target, 5, is_backwards ? 0 : 4, Buffer(512, 1));
  const ListenerLog log(wire.packets);
  CHECK(log.io().at(0).identity == Identity::contradicted);
  CHECK(log.io().at(0).captured == 0);
  CHECK(log.bytes_without_command == 512);
}

TEST_CASE("a termination request aborts the queue's commands") {
  Wire wire;
  NvmeTcpQueue queue(wire, {});
  queue.submit(plain_read(1, 1), 5);
  queue.terminate(GENERATE(From::initiator, From::target));
  CHECK(ListenerLog(wire.packets).io().at(0).aborted);
}

TEST_CASE("NVMe/TCP inside TLS is named as unread") {
  const auto unread = [](const TcpOptions& options, std::string_view hello) {
    Wire wire;
    TcpConnection tcp(wire, options, 4420);
    if (options.handshake) tcp.send(From::initiator, tls_record(22, ascii(hello)));
    tcp.send(From::target, random_bytes(700, 1));
    tcp.send(From::initiator, tls_record(23, random_bytes(89, 2)));
    tcp.send(From::target, random_bytes(700, 3));
    return ListenerLog(wire.packets).unread["tls"];
  };
  CHECK(unread({}, "hello") == 4);
  CHECK(unread({.handshake = false}, "") == 3);
  CHECK(unread({.target_port = 443}, "..NVMe1R01 nqn.2024-01.example:host") == 4);
  CHECK(unread({.target_port = 443}, "hello") == 0);
  CHECK(unread({.target_port = 8009, .handshake = false}, "") == 0);
}

}  // namespace t10pi::test
