#include "transport/rdma/fixtures.h"

namespace t10pi::test {

TEST_CASE("SRP data is joined from every kind of descriptor") {
  const std::vector<SrpOptions> kinds{
      {},
      {.piece = 700},
      {.piece = 700, .most_descriptors = 3},
      {.piece = 100, .most_descriptors = 0},
      {.immediate = 65536},
      {.immediate = 65536, .immediate_data_at = 80},
  };
  SrpOptions options = each_of(kinds);
  options.link = {.carrier = each_kind_of_carrier(), .handshake = GENERATE(true, false), .mtu = 256};
  CAPTURE(options.piece, options.most_descriptors, options.immediate, options.link.handshake);
  Wire wire;
  SrpSession session(wire, options);
  run_known_traffic(session);
  CHECK(outcome_and_warnings(analyse(wire.packets)) == known_outcome);
}

TEST_CASE("an SRP login names its ports, under either connection manager") {
  Wire wire;
  SrpSession session(wire,
                     {.link = {.carrier = Carrier::infiniband, .native_handshake = GENERATE(false, true)},
                      .immediate = 8192,
                      .immediate_data_at = 80});
  discover(session, type1);
  const Exchange write = write_of(100, 8);
  session.run(write);
  // The message is not whole, so only the login says where its data begins.
  const Recording recording =
      analyse(dropped(wire.packets, index_of(wire.packets, View(write.data_out).last(20))));
  CHECK(tally(recording) == "7 intervals, 1 unverified");
  CHECK(recording.devices.at(0).initiator == "0x000000000000000000000000000000a1");
  CHECK(recording.devices.at(0).target == "0x00000000000000b000000000000000b2");
}

TEST_CASE("SRP tags that differ only in their high half are different") {
  Wire wire;
  SrpSession session(wire);
  discover(session, type1);
  std::array tasks{session.start(read_of(100, 4)), session.start(write_of(200, 4).ending(write_error))};
  session.finish(tasks[1]);
  session.finish(tasks[0]);
  const Recording recording = analyse(wire.packets);
  CHECK(tally(recording) == "8 intervals");
  CHECK(recording.commands.at(3).status == 0);
  CHECK(recording.commands.at(4).sense.value().asc == write_error.asc);
}

}  // namespace t10pi::test
