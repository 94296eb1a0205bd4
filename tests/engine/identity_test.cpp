#include "support/fixtures.h"
#include "support/frames/fcp.h"
#include "support/frames/iscsi.h"

// Where the capture does not say whether two paths reach one unit, neither answer may raise an alarm.
namespace t10pi::test {
namespace {

enum class Kinship : std::uint8_t { other_host, new_login, late_connection, other_target_port };

// A second path to what may be the same LUN 0, with no VPD page 83h to say so.
struct Paths {
  explicit Paths(Kinship kinship) {
    const bool late = kinship == Kinship::late_connection;
    IscsiOptions options{.tcp = {.handshake = !late}, .login = !late};
    first = std::make_unique<IscsiSession>(wire, options);
    options.tcp.initiator_port = 41000;
    options.isid = 2;
    if (kinship == Kinship::other_host) {
      options.tcp.initiator_host = 9;
      options.initiator_name = "iqn.2024-01.example:other";
    } else if (kinship == Kinship::other_target_port) {
      options.tcp.target_host = 9;
      options.target_name = "iqn.2024-01.example:controller-b";
    }
    second = std::make_unique<IscsiSession>(wire, options);
  }

  Wire wire;
  std::unique_ptr<Session> first;
  std::unique_ptr<Session> second;
};

Kinship each_kinship() {
  return GENERATE(Kinship::other_host, Kinship::new_login, Kinship::late_connection,
                  Kinship::other_target_port);
}

Payload version(std::uint64_t number) { return {type1, 100, 2, number}; }

// The second path puts old contents back, as zeroing a block again does.
void restore_over(Session& first, Session& second) {
  const int discovering_paths = GENERATE(2, 1, 0);  // The others wait for their format to be inferred.
  if (discovering_paths >= 1) discover(first, type1);
  if (discovering_paths == 2) discover(second, type1);
  first.run(disk_write(type1, 100, version(0)));
  first.run(disk_write(type1, 100, version(1)));
  second.run(disk_write(type1, 100, version(0)));
  first.run(disk_read(type1, 100, version(0)));
}

void use_two_types(Session& first, Session& second) {
  discover(first, type1);
  for (std::uint64_t lba = 100; lba < 500; lba += 100) {
    first.run(disk_read(type1, lba, Payload(type1, lba, 4)));
    second.run(disk_read(type3, lba, Payload(type3, 0xABCD0000, 4)));
  }
}

}  // namespace

TEST_CASE("a read of what an unidentified iSCSI path wrote is not stale") {
  const Kinship kinship = each_kinship();
  CAPTURE(kinship);
  const Paths paths(kinship);
  restore_over(*paths.first, *paths.second);
  CHECK(analyse(paths.wire.packets).totals.errors == 0);
}

TEST_CASE("a read of what an unidentified FC path wrote is not stale") {
  Wire wire;
  FcpSession first(wire, {.login = false});
  FcpSession second(wire,
                    {.initiator_id = 0x010200, .target_id = GENERATE(0x020200U, 0x020300U), .login = false});
  restore_over(first, second);
  CHECK(analyse(wire.packets).totals.errors == 0);
}

// LUN masking gives each host its own LUN 0, and one address may serve several targets.
TEST_CASE("one LUN on two unidentified paths may be two units") {
  const Kinship kinship = GENERATE(Kinship::other_host, Kinship::late_connection, Kinship::other_target_port);
  CAPTURE(kinship);
  const Paths paths(kinship);
  use_two_types(*paths.first, *paths.second);
  CHECK(outcome(analyse(paths.wire.packets)) == "32 intervals");
}

TEST_CASE("an FC address that another port logs in with is another device") {
  Wire wire;
  FcpSession session(wire);
  discover(session, type1);
  session.run(disk_read(type1, 100, Payload(type1, 100, 4)));
  const Buffer other_port = join({Buffer{0x02}, Buffer(19), be(8, 0x2000000000999999), Buffer(88)});
  session.send_frame({From::initiator, 0x22, 0x01, 0x290000, 0x50},
                     join({Buffer{0x03}, Buffer(19), be(8, 0x2000000000010100), Buffer(88)}));
  session.send_frame({From::target, 0x23, 0x01, 0x990000, 0x50}, other_port);
  session.run(disk_read(type3, 100, Payload(type3, 0xABCD0000, 4)));
  CHECK(outcome(analyse(wire.packets)) == "8 intervals");
}

TEST_CASE_METHOD(Disk, "a LUN that comes to name another unit leaves its past behind") {
  run(identification(0x5001405000000001));
  write(100, version(0));
  write(100, version(1));
  run(identification(0x5001405000000002));
  run(disk_read(type3, 200, Payload(type3, 0xABCD0000, 2)));
  read(100, version(0));
  CHECK(outcome(result()) == "8 intervals");
}

TEST_CASE_METHOD(Disk, "a command in flight keeps the format that it started with") {
  Task task = session->start(disk_read(format, 100, blocks(100, 4).flip_bit(3)));
  session->send_in(task, 0, 520);
  run(read_capacity_16({2, 4096, 8}));
  session->finish(task);
  CHECK(outcome(result()) == "4 intervals; guard read 103");
}

}  // namespace t10pi::test
