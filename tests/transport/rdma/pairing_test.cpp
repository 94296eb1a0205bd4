#include "transport/rdma/fixtures.h"

namespace t10pi::test {

TEST_CASE("connections between the same hosts are told apart without their handshakes") {
  // The same tags, keys and addresses in each. Only RoCE v2 has ports to go by.
  const Carrier carrier = GENERATE(Carrier::roce_v2, Carrier::infiniband);
  const std::uint32_t psn_spacing = carrier == Carrier::roce_v2 ? 0 : 100000;
  Wire wire;
  std::vector<std::unique_ptr<IserSession>> sessions;
  std::vector<Task> tasks;
  for (std::uint32_t path = 0; path < 4; ++path) {
    const LinkOptions link{.carrier = carrier,
                           .path = path,
                           .handshake = false,
                           .first_psns = {path * psn_spacing, 7 + path * psn_spacing}};
    sessions.push_back(std::make_unique<IserSession>(wire, IserOptions{.link = link, .login = false}));
    tasks.push_back(sessions.back()->start(path % 2 == 0 ? read_of(100 * path, 8) : write_of(100 * path, 8)));
  }
  // The first ACKs are lost, so all are waiting when the answers come.
  std::erase_if(wire.packets, [](const Packet& packet) { return packet.bytes.size() < 70; });
  for (const std::size_t path : {2U, 1U, 3U, 0U}) sessions[path]->finish(tasks[path]);

  const Recording recording =
      analyse(wire.packets, {.all_units = {.type = pi::ProtectionType::type1, .block_length = 512}});
  CHECK(outcome_and_warnings(recording) == "32 intervals");
}

TEST_CASE("a capture without acknowledgements is paired where there is no choice") {
  IserDisk disk({.link = {.handshake = false}, .login = false});
  disk.session.run(read_of(100, 8));
  CHECK(outcome_and_warnings(analyse(without_acknowledgements(disk.wire.packets))) == "8 intervals");
}

TEST_CASE("a queue pair's number may pass to a new connection") {
  Wire wire;
  IserSession first(wire);
  discover(first, type1);
  first.start(read_of(100, 8));
  if (GENERATE(false, true)) first.link().disconnect();
  const bool handshake = GENERATE(false, true);
  IserSession second(wire, {.link = {.handshake = handshake, .first_psns = {0x900000, 0x10}}});
  discover(second, type1);
  second.run(write_of(200, 4));
  const Recording recording = analyse(wire.packets);
  CHECK(outcome_and_warnings(recording) == "4 intervals, 8 unverified");
  CHECK(recording.totals.commands == 8);
}

TEST_CASE("half a handshake is as good as none") {
  Wire wire;
  run_known_traffic(*open_rdma_session(wire, GENERATE(false, true), {}));
  CHECK(outcome_and_warnings(analyse(dropped(wire.packets, GENERATE(0U, 1U)))) == known_outcome);
}

TEST_CASE_METHOD(IserDisk, "a loss right after the handshake shows") {
  CHECK(warnings(analyse(dropped(wire.packets, 3, 4))) == "capture_gap");
}

TEST_CASE("without a login, the ends of an RDMA connection go by their addresses") {
  const auto [carrier, target] = GENERATE(table<Carrier, std::string>({{Carrier::roce_v2, "10.0.0.2"},
                                                                       {Carrier::infiniband_erf, "LID 2"},
                                                                       {Carrier::iwarp, "10.0.0.2:3260"}}));
  Wire wire;
  discover(*open_rdma_session(wire, GENERATE(false, true), {.carrier = carrier, .handshake = false}), type1);
  CHECK(analyse(wire.packets).devices.at(0).target == target);
}

}  // namespace t10pi::test
