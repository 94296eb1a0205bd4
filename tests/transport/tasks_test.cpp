#include "support/fixtures.h"

// What both transports must do alike.
namespace t10pi::test {

TEST_CASE_METHOD(Disk, "a command is described from its start to its status") {
  const std::size_t first_frame = wire.packets.size() + 1;
  const Exchange exchange = disk_write(format, 0x123456789A, blocks(0x123456789A, 20), 5);
  run(exchange);
  const events::Command command = result().last();
  CHECK(command.number == 4);
  CHECK(command.name == "WRITE (16)");
  CHECK(slice(command.cdb(), 0) == exchange.cdb);
  CHECK(command.lba.value().value == 0x123456789A);
  CHECK(command.blocks.value() == 20);
  CHECK(command.protect.value() == 5);
  CHECK(command.transfer_length == 20 * 520);
  CHECK(command.start.frame == first_frame);
  CHECK(command.end.frame == wire.packets.size());
  CHECK(command.end.time == wire.now);
  CHECK(command.status_text() == "GOOD");
  CHECK(name(command.result) == "good");
  CHECK(slice(wire.packets[command.cdb_place.frame - 1].bytes, command.cdb_place.offset, 16) == exchange.cdb);
}

TEST_CASE_METHOD(Disk, "data is placed by its offset") {
  Task task = session->start(disk_read(format, 100, blocks(100, 6).flip_bit(1).set_ref_tag(4, 77)));
  session->send_in(task, 2596, 524);
  session->send_in(task, 516, 1000);
  session->send_in(task, 1516, 1080);
  session->send_in(task, 0, 516);
  session->respond(task);
  CHECK(outcome(result()) == "6 intervals; guard read 101; ref_tag read 104");
}

TEST_CASE_METHOD(Disk, "commands that overlap keep their own data") {
  Task first = session->start(disk_read(format, 100, blocks(100, 4).flip_bit(3)));
  Task second = session->start(disk_read(format, 200, blocks(200, 4).flip_bit(0)));
  for (std::size_t offset = 0; offset < 2080; offset += 260) {
    session->send_in(second, offset, 260);
    session->send_in(first, offset, 260);
  }
  session->respond(second);
  session->respond(first);
  CHECK(outcome(result()) == "8 intervals; guard read 103; guard read 200");
}

TEST_CASE_METHOD(Disk, "a tag may be used again at once") {
  const Exchange same = disk_read(format, 100, blocks(100, 2)).tagged(7);
  run(same);
  run(same);
  run(disk_read(format, 200, blocks(200, 2).flip_bit(1)).tagged(7));
  CHECK(outcome(result()) == "6 intervals; guard read 201");
  CHECK(result().totals.commands == 6);
}

TEST_CASE_METHOD(Disk, "two hosts may use one tag at the same time") {
  const auto other = open_session(wire, transport, 1);
  test::discover(*other, type1);
  Task first = session->start(disk_read(format, 100, blocks(100, 2)).tagged(7));
  Task second = other->start(disk_read(format, 200, blocks(200, 2).flip_bit(1)).tagged(7));
  session->finish(first);
  other->finish(second);
  CHECK(outcome(result()) == "4 intervals; guard read 201");
}

TEST_CASE_METHOD(Disk, "each LUN has its own format and number") {
  const Format large{2, 4096, 8};
  const std::uint64_t lun = GENERATE(std::uint64_t{1}, 255U, 300U, 0xD200000100000000U);
  test::discover(*session, large, lun);
  run(disk_read(large, 100, Payload(large, 100, 2).flip_bit(11)).on_lun(lun));
  read(100, blocks(100, 2));
  const Recording recording = result();
  CHECK(outcome(recording) == "18 intervals; guard read 101.3");
  CHECK(units(recording) == "type 2 4096/8 observed; type 1 512/1 observed");
  CHECK(recording.units.at(0).lun.number() == lun);
}

TEST_CASE_METHOD(Disk, "data that a residual says was never sent is not unverified") {
  Task task = session->start(disk_read(format, 100, blocks(100, 8)).ending({0x03, 0x11, 0x00}));
  session->send_in(task, 0, 3 * 520);
  session->respond(task);
  CHECK(outcome(result()) == "3 intervals");
}

TEST_CASE_METHOD(Disk, "a failed read with no data and no residual moved nothing") {
  Task task = session->start(disk_read(format, 100, blocks(100, 8)).ending(guard_failed));
  task.sent_in = 8 * 520;
  session->respond(task);
  CHECK(outcome(result()) == "0 intervals; device_reported");
}

TEST_CASE_METHOD(Disk, "a read that fails after all its data is still checked") {
  run(disk_read(format, 100, blocks(100, 8).flip_bit(5)).ending(guard_failed));
  CHECK(outcome(result()) == "8 intervals; guard read 105; device_reported");
}

TEST_CASE_METHOD(Disk, "a status other than GOOD or CHECK CONDITION is reported as it is") {
  Exchange busy = disk_read(format, 100, blocks(100, 8)).refused({});
  busy.status = {0x28, {}};
  run(busy);
  CHECK(result().last().status.value() == 0x28);
  CHECK(outcome(result()) == "0 intervals");
}

TEST_CASE_METHOD(Disk, "an aborted command keeps what it moved and frees its tag") {
  Task task = session->start(disk_read(format, 100, blocks(100, 8).flip_bit(1)).tagged(7));
  session->send_in(task, 0, 2 * 520);
  session->abort(task);
  run(disk_read(format, 200, blocks(200, 8)).tagged(7));
  const Recording recording = result();
  CHECK(outcome(recording) == "10 intervals; guard read 101");
  CHECK(recording.commands.at(3).status_text() == "aborted");
  CHECK(recording.totals.commands == 5);
}

TEST_CASE_METHOD(Disk, "a LUN reset aborts the commands of that LUN alone") {
  test::discover(*session, type1, 1);
  session->start(disk_read(format, 100, blocks(100, 2)));
  Task spared = session->start(disk_read(format, 200, blocks(200, 2)).on_lun(1));
  session->reset_lun(0);
  session->finish(spared);
  const Recording recording = result();
  CHECK(recording.commands.at(6).status_text() == "aborted");
  CHECK(recording.commands.at(7).status_text() == "GOOD");
  CHECK(outcome(recording) == "2 intervals");
  CHECK(recording.totals.commands == 8);
}

TEST_CASE_METHOD(DiskWithDigests, "a bad checksum over intact data is a transport fault alone") {
  session->damage_next_checksum();
  read(100, blocks(100, 3));
  CHECK(outcome(result()) == "3 intervals");
  CHECK(warnings(result()) == (transport == Transport::iscsi ? "data_digest" : "fc_crc"));
}

TEST_CASE_METHOD(DiskWithDigests, "a guard that fails under a bad checksum was damaged in transit") {
  session->damage_next_data(600);
  read(100, blocks(100, 3));
  CHECK(outcome(result()) == "3 intervals; guard read 101");
  CHECK(causes(result()) == "transit_damage");
  CHECK(name(result().last().diagnoses.at(0).side) == "link");
  CHECK(warnings(result()) == (transport == Transport::iscsi ? "data_digest" : "fc_crc"));
}

TEST_CASE_METHOD(DiskWithDigests, "a bad checksum does not explain a guard in other data") {
  session->damage_next_checksum();
  read(100, blocks(100, 40).flip_bit(39));
  CHECK(causes(result()) == "bit_flip");
}

TEST_CASE_METHOD(Disk, "data beyond the announced length is not checked as blocks") {
  Exchange exchange = disk_read(format, 100, blocks(100, 2));
  exchange.read_length = 2 * 520;
  append(exchange.data_in, random_bytes(3 * 520, 1));
  Task task = session->start(exchange);
  session->send_in(task, 0, 5 * 520);
  task.sent_in = 2 * 520;
  session->respond(task);
  CHECK(findings(result()) == "none");
  // FC takes such a frame for a later command's, and so checks none of it.
  CHECK(tally(result()) == (transport == Transport::iscsi ? "2 intervals" : "0 intervals, 2 unverified"));
}

}  // namespace t10pi::test
