#include "support/fixtures.h"

// What puts a claim in doubt, and what sense data proves.
namespace t10pi::test {
namespace {

// A block is written twice; a read that then returns the first version is stale if nobody else wrote.
struct Toggled : Disk {
  Toggled() {
    write(100, blocks(100, 1, 0));
    write(100, blocks(100, 1, 1));
  }
  void read_first_version() const { read(100, blocks(100, 1, 0)); }
};

// Over FCoE, each session has ports of its own.
struct TwoPorts : Rig {
  TwoPorts() : Rig(Transport::fcoe) {}
  [[nodiscard]] Recording result() const { return analyse(wire.packets); }

  std::unique_ptr<Session> other = open_session(wire, transport, 1);
};

}  // namespace

TEST_CASE_METHOD(Toggled, "a sign of another path or initiator lowers a stale read, before it or after") {
  static const std::vector<std::pair<const char*, Exchange>> table{
      {"target ports", target_port_groups(2)},
      {"another initiator", Exchange{bare_cdb(0x00)}.ending({0x06, 0x2A, 0x05})},
      {"reservation", {.cdb = bare_cdb(0x00), .status = {0x18}}},
      {"reservations", {.cdb = bare_cdb(0x5E), .data_in = join({be(4, 1), be(4, 8), be(8, 0xAB)})}},
  };
  const auto& [reason, sign] = each_of(table);
  const bool comes_first = GENERATE(true, false);
  CAPTURE(reason, comes_first);
  if (comes_first) run(sign);
  read_first_version();
  if (!comes_first) run(sign);
  const Recording recording = result();
  REQUIRE(verdicts(recording) == "read_differs warning");
  CHECK(mentions(recording.command_findings()[0].message, reason));
}

TEST_CASE_METHOD(Toggled, "one port group, or no registered key, is no such sign") {
  run(target_port_groups(1));
  run({.cdb = bare_cdb(0x5E), .data_in = Buffer(8)});
  read_first_version();
  CHECK(verdicts(result()) == "stale_read error");
}

TEST_CASE_METHOD(TwoPorts, "a write through a unit that cannot be told from this one lowers a stale read") {
  discover(type1);
  for (const std::uint64_t version : {0U, 1U}) write(100, blocks(100, 1, version));
  other->run(Exchange{block_cdb(16, 0x93, {100, 1, 0}), Buffer(512)}.on_lun(3));
  read(100, blocks(100, 1, 0));
  CHECK(verdicts(result()) == "read_differs warning");
}

TEST_CASE_METHOD(Toggled, "frames that were not read may hide a write") {
  wire.emit(147, Buffer(600, 0x55));  // A link type for private use.
  read_first_version();
  CHECK(verdicts(result()) == "read_differs warning");
}

TEST_CASE_METHOD(Toggled, "a refused write that sent its data may be stored") {
  run(disk_write(format, 100, blocks(100, 1, 0)).ending({0x02, 0x08, 0x00}));
  read_first_version();
  CHECK(verdicts(result()) == "none");
}

TEST_CASE_METHOD(Disk, "a first write that reads back as never written was lost, unless it wrote zeros") {
  const bool zeros = GENERATE(false, true);
  const Payload unwritten = blocks(100, 1).set_data(0, Buffer(512)).set_tuple(0, ~std::uint64_t{0});
  write(100, zeros ? blocks(100, 1).set_data(0, Buffer(512)) : blocks(100, 1));
  read(100, unwritten);
  CHECK(verdicts(result()) == (zeros ? "none" : "stale_read error"));
}

TEST_CASE_METHOD(Host, "tags that the host owns must read back as they were written") {
  const bool ato = GENERATE(false, true);
  const bool changes_ref_tag = GENERATE(false, true);
  discover(type3);
  run(mode_sense({control_page({.ato = ato})}));
  write(100, blocks(100, 1).set_app_tags(0x1234));
  read(100, changes_ref_tag ? blocks(100, 1).set_app_tags(0x1234).set_ref_tag(0, 5)
                            : blocks(100, 1).set_app_tags(0x9999));
  CHECK(verdicts(result()) == (ato ? "tags_changed error" : "none"));
}

TEST_CASE_METHOD(Disk, "a failure for PI is an error, whoever is at fault, unless the device recovered") {
  run(disk_write(format, 100, blocks(100, 1)).ending(guard_failed));
  run(disk_read(format, 200, blocks(200, 1)).refused(guard_failed));
  run(disk_read(format, 300, blocks(300, 1)).ending({0x01, 0x10, 0x01}));
  const events::Totals totals = result().totals;
  CHECK(totals.errors == 2);
  CHECK(totals.refused_for_pi == 2);
  CHECK(totals.warnings == 1);
}

TEST_CASE_METHOD(Host, "a device that fails a reference tag shows that it is type 1") {
  run(disk_write(format, 5000, Payload(format, 2952, 2)).ending(ref_tag_failed));
  CHECK(findings(result()) == "ref_tag write 5000; ref_tag write 5001");
}

TEST_CASE_METHOD(Host, "a protected READ that is an unknown command suggests type 2") {
  run(disk_read(format, 100, blocks(100, 1)).refused(invalid_opcode));
  CHECK(verdicts(result()) == "wrong_cdb_for_type warning");
}

TEST_CASE_METHOD(Disk, "after a unit attention the format stays, for tags that have merely gone wrong") {
  run(Exchange{bare_cdb(0x00)}.ending(
      GENERATE(SenseFields{0x06, 0x3F, 0x0E}, SenseFields{0x06, 0x2A, 0x09})));
  write(5000, Payload(format, 2952, 1));
  CHECK(outcome(result()) == "1 intervals; ref_tag write 5000; accepted_bad_data error");
}

TEST_CASE("a hole that may hide a command puts the format and a tape's page in doubt") {
  Rig rig;
  const bool is_tape = GENERATE(false, true);
  is_tape ? rig.load_tape(Lbp::crc32c) : rig.discover(type1);
  const std::size_t first = rig.wire.packets.size();
  rig.run(is_tape ? mode_select({data_protection_page(Lbp::off)}) : format_unit(type3));
  const std::size_t count = rig.wire.packets.size() - first;
  const Payload untagged = rig.blocks(100, 2).set_ref_tag(0, 0).set_ref_tag(1, 0);
  for (int each = 0; each < 3; ++each)
    rig.run(is_tape ? tape_write(tape_block(Lbp::off, 1000)) : disk_write(type3, 100, untagged));
  const Recording recording = analyse(dropped(rig.wire.packets, first, count));
  CHECK(outcome(recording) == (is_tape ? "0 intervals, 3 unverified" : "6 intervals"));
}

TEST_CASE_METHOD(TwoPorts, "PROT_EN may differ by port, in either order") {
  const bool other_first = GENERATE(false, true);
  for (Session* each : {session.get(), other.get()}) each->run(identification(0x5001405000000001));
  if (other_first) other->run(read_capacity_16(no_pi));
  run(read_capacity_16(type1));
  if (!other_first) other->run(read_capacity_16(no_pi));
  write(100, blocks(100, 2));
  CHECK(outcome(result()) == "2 intervals");
  other->run(disk_read(format, 100, blocks(100, 2)).refused(invalid_field));
  CHECK(verdicts(result()) == "protect_on_unprotected_unit warning");
}

TEST_CASE_METHOD(Host, "a refused tape command does not make a disk a tape") {
  run(Exchange{bare_cdb(0x05)}.ending(invalid_opcode));
  read(100, blocks(100, 3).flip_bit(1));
  CHECK(findings(result()) == "guard read 101");
}

TEST_CASE_METHOD(Host, "a block of one constant does not prove the Reed-Solomon CRC") {
  run(inquiry(tape_device));
  run(tape_write(Buffer(16 * 255, ' ')));
  run(tape_write(tape_block(Lbp::off, 1000)));
  CHECK(outcome(result()) == "0 intervals");
}

TEST_CASE_METHOD(Host, "a drive that fails a block's CRC shows that protection is on") {
  run(inquiry(tape_device));
  run(tape_write(tape_block(Lbp::off, 1024)).ending(tape_crc_failed));
  CHECK(causes(result()) == "missing_crc");
}

TEST_CASE_METHOD(Host, "a tape method is not guessed from a block that the drive fails") {
  run(inquiry(tape_device));
  run(tape_write(tape_block(Lbp::off, 1028)).ending(tape_crc_failed));
  const Recording recording = result();
  CHECK(recording.last().findings.empty());
  CHECK(recording.last().intervals == 0);
}

TEST_CASE_METHOD(Host, "a SCSI-2 disk has its LUN where the protect field is") {
  Exchange old = inquiry(disk_device, false);
  old.data_in[2] = 2;
  run(old.on_lun(6));
  run(Exchange{read_cdb(10, {100, 2, 6}), {}, Buffer(1024)}.on_lun(6));
  CHECK(outcome(result()) == "0 intervals");
}

TEST_CASE_METHOD(Host, "a unit whose INQUIRY denies PI must refuse it") {
  run(inquiry(disk_device, false));
  write(100, blocks(100, 1));
  CHECK(verdicts(result()) == "protect_on_unprotected_unit error");
}

TEST_CASE_METHOD(Host, "a unit must refuse a format that it does not support") {
  const Format asked = GENERATE(type1, type2);
  run(vpd_page(0x86, Buffer(60)));  // Type 1 alone.
  run(format_unit(asked));
  CHECK(verdicts(result()) == (asked.type == 1 ? "none" : "illegal_format_request error"));
}

TEST_CASE_METHOD(Host, "a reserved protect code must be refused, whatever the format") {
  write(100, blocks(100, 1), 6);
  CHECK(verdicts(result()) == "reserved_protect_code error");
}

TEST_CASE_METHOD(Host, "a protection page with switches but no method, or with another length, is illegal") {
  Buffer page = data_protection_page(Lbp::crc32c);
  const bool has_no_method = GENERATE(false, true);
  page[has_no_method ? 4 : 5] = has_no_method ? 0 : 8;
  run(inquiry(tape_device));
  run(mode_select({page}));
  CHECK(verdicts(result()) ==
        (has_no_method ? "illegal_protection_page warning" : "illegal_protection_page error"));
}

TEST_CASE_METHOD(Host, "a target that answers a protected read with data alone is at fault") {
  if (GENERATE(false, true)) discover(type1);
  run({.cdb = read_cdb(10, {100, 8}), .data_in = blocks(100, 8).user_data(), .read_length = 8 * 520});
  CHECK(outcome(result()) == "0 intervals, 8 unverified; transfer_length_mismatch error");
}

TEST_CASE_METHOD(Disk, "data sent for no blocks is marked on each command, and counted") {
  for (int each = 0; each < 2; ++each) run({write_cdb(16, {100, 0}), blocks(100, 3).bytes()});
  CHECK(tally(result()) == "0 intervals, 6 unverified");
  CHECK(result().totals.warnings == 2);
}

TEST_CASE_METHOD(Disk, "sense whose length was overwritten still names its protection error") {
  Exchange failed = disk_read(format, 100, blocks(100, 1)).refused(ref_tag_failed);
  failed.status.sense[7] = 0;
  run(failed);
  CHECK(verdicts(result()) == "device_reported");
}

}  // namespace t10pi::test
