#include "base/limits.h"

#include "transport/rdma/fixtures.h"

namespace t10pi::test {
namespace {

// Unfilled ICRCs keep these large captures quick to build.
Crcs without_icrcs() {
  return {.frame = [](View /*bytes*/) { return 0U; }};
}

bool warned_of_limit(const Recording& recording, std::string_view words) {
  return std::ranges::any_of(recording.warnings, [&](const Warning& warning) {
    return warning.kind == WarningKind::limit_reached && mentions(warning.message, words);
  });
}

}  // namespace

TEST_CASE("beyond the limit on queue pairs, the idle ones go and checking goes on") {
  Wire wire;
  wire.crcs = without_icrcs();
  open_link(wire, {.hosts = {8, 9}, .handshake = false})->send(From::initiator, {});
  Packet idle = wire.packets.front();
  wire.packets.clear();
  for (std::size_t number = 0; number <= 2 * limits::connections; ++number) {
    put_be(idle.bytes, roce_bth_at + 5, 3, number + 2);
    wire.packets.push_back(idle);
  }
  run_known_traffic(*open_rdma_session(wire, false, {}));
  const Recording recording = analyse(wire.packets);
  CHECK(outcome(recording) == known_outcome);
  CHECK(warned_of_limit(recording, "RDMA connections"));
}

TEST_CASE("a hole that is never acknowledged is given up at the limit on waiting bytes") {
  IserDisk disk({.link = {.mtu = 4096}});
  disk.wire.crcs = without_icrcs();
  disk.take([&] { disk.session.link().write({1, 0}, {}); });
  disk.session.link().write({1, 0}, Buffer(limits::out_of_order_bytes_per_stream));
  disk.session.run(read_of(100, 2));
  const Recording recording = disk.result();
  CHECK(tally(recording) == "2 intervals");
  CHECK(warned_of_limit(recording, "wait behind missing RDMA packets"));
}

TEST_CASE("beyond the limit on buffers, data is unverified") {
  Wire wire;
  wire.crcs = without_icrcs();
  SrpSession session(wire, {.link = {.mtu = 4096}});
  discover(session, type1);
  // A command whose table the target fetches, and finds to name buffers of one byte.
  Buffer table(16 * (limits::rdma_buffers + 2));
  for (std::size_t at = 0; at < table.size(); at += 16) {
    put_be(table, at + 4, 4, at);
    table[at + 15] = 1;
  }
  Buffer command(68);
  put(command, 0, Buffer{2, 0, 0, 0, 0, 0x02});
  put(command, 56, join({be(4, 9), be(4, table.size()), be(4, table.size() / 16)}));
  session.link().send(From::initiator, command);
  session.link().read({9, 0}, table);
  session.run(read_of(100, 2));
  session.reset_lun(0);
  session.run(read_of(200, 4));
  const Recording recording = analyse(wire.packets);
  CHECK(tally(recording) == "4 intervals, 2 unverified");
  CHECK(warned_of_limit(recording, "RDMA buffers"));
}

}  // namespace t10pi::test
