#include "support/fixtures.h"

// The device's verdicts against the engine's, and protocol violations.
namespace t10pi::test {

TEST_CASE_METHOD(Disk, "a bad write that gets GOOD was accepted, unless its protect code waives the check") {
  struct Row {
    unsigned protect;
    bool bad_guard;  // Else a bad reference tag.
    bool accepted;
  };
  static const std::vector<Row> table{{1, true, true},   {1, false, true},  {2, true, false},
                                      {3, true, false},  {3, false, false}, {4, true, true},
                                      {4, false, false}, {5, true, true}};
  const Row& row = each_of(table);
  CAPTURE(row.protect, row.bad_guard);
  write(100, row.bad_guard ? blocks(100, 4).flip_bit(2) : blocks(100, 4).set_ref_tag(2, 7), row.protect);
  CHECK(verdicts(result()) == (row.accepted ? "accepted_bad_data error" : "none"));
}

TEST_CASE_METHOD(Disk, "a verdict names the command's first LBA and the frame of its status") {
  write(100, blocks(100, 4).flip_bit(2));
  const events::CommandFinding finding = result().command_findings().at(0);
  CHECK(finding.lba.value().value == 100);
  CHECK(finding.frame == wire.packets.size());
  CHECK(name(finding.direction) == "write");
  CHECK(result().totals.errors == 2);
}

TEST_CASE_METHOD(Disk, "a check that VPD page 86h waives is not held against the device") {
  run(extended_inquiry({.guard = false}));
  write(100, blocks(100, 4).flip_bit(2));
  CHECK(outcome(result()) == "4 intervals; guard write 102");
  write(200, blocks(200, 4).set_ref_tag(2, 7));
  CHECK(verdicts(result()) == "accepted_bad_data error");
}

TEST_CASE_METHOD(Host, "a device must check the application tag of a write only with RWWP") {
  const bool rwwp = GENERATE(false, true);
  discover(type2);
  run(mode_sense({control_page({.ato = true, .rwwp = rwwp})}));
  run({.cdb = write_cdb(32, {.lba = 100, .blocks = 1, .app_tag = 5, .app_tag_mask = 0xFFFF}),
       .data_out = blocks(100, 1).bytes()});
  CHECK(findings(result()) == "app_tag write 100");
  CHECK(verdicts(result()) == (rwwp ? "accepted_bad_data error" : "none"));
}

TEST_CASE_METHOD(Disk, "a bad read, or a bad write that fails for another reason, is no verdict") {
  read(100, blocks(100, 4).flip_bit(2));
  run(disk_write(format, 200, blocks(200, 4).flip_bit(2)).ending(write_error));
  run(disk_write(format, 300, blocks(300, 4)).ending({0x03, 0x10, 0x00}));
  CHECK(verdicts(result()) == "none");
}

TEST_CASE_METHOD(Disk, "a good write that fails a PI check was rejected wrongly") {
  SenseFields sense = GENERATE(guard_failed, ref_tag_failed);
  sense.descriptor_format = GENERATE(false, true);
  const std::uint64_t lba = sense.descriptor_format ? 0x500000064 : 100;
  sense.information = lba + 2;
  run(disk_write(format, lba, blocks(lba, 4)).ending(sense));
  CHECK(outcome(result()) == "4 intervals; rejected_good_data");
  CHECK(result().command_findings().at(0).sense_lba.value().value == lba + 2);
}

TEST_CASE_METHOD(Disk, "any other PI sense is reported as the device's") {
  static const std::vector<std::pair<const char*, Exchange>> table{
      {"a bad write", disk_write(type1, 100, Payload(type1, 100, 2).flip_bit(0))},
      {"a good read", disk_read(type1, 100, Payload(type1, 100, 2))},
      {"a write without PI", disk_write(type1, 100, Payload(type1, 100, 2), 0)},
      {"a write that sent nothing", disk_write(type1, 100, Payload(type1, 100, 2)).refused({})},
      {"a VERIFY of the medium", {block_cdb(16, 0x8F, {100, 2})}},
  };
  const auto& [what, exchange] = each_of(table);
  CAPTURE(what);
  run(exchange.ending(guard_failed));
  CHECK(verdicts(result()) == "device_reported");
  CHECK_FALSE(result().command_findings().at(0).sense_lba.has_value());
}

TEST_CASE_METHOD(Disk, "deferred sense is not a verdict on the write that it arrives with") {
  run(disk_write(format, 100, blocks(100, 2))
          .ending({.key = 0x0B, .asc = 0x10, .ascq = 1, .deferred = true}));
  CHECK(verdicts(result()) == "device_reported");
}

TEST_CASE_METHOD(Disk, "devices may accept or reject an escaped interval of a write") {
  const Exchange escaped = disk_write(format, 100, blocks(100, 2).set_tuple(1, 0x0BADFFFF00000BAD));
  run(escaped);
  run(escaped.ending(guard_failed));
  CHECK(verdicts(result()) == "device_reported");
}

TEST_CASE_METHOD(Disk, "with NO_PI_CHK, a device must not reject an escaped interval") {
  run(extended_inquiry({.no_pi_chk = true}));
  run(disk_write(format, 100, blocks(100, 2).set_tuple(1, 0x0BADFFFF00000BAD)).ending(guard_failed));
  CHECK(verdicts(result()) == "rejected_good_data");
}

TEST_CASE_METHOD(Disk, "nothing is claimed about a write that was not captured whole") {
  const bool rejected = GENERATE(false, true);
  const Payload payload = rejected ? blocks(100, 15) : blocks(100, 15).flip_bit(0);
  const Exchange exchange = disk_write(format, 100, payload);
  run(rejected ? exchange.ending(guard_failed) : exchange);
  wire.packets = dropped(wire.packets, index_of(wire.packets, payload.data(9).first(8)));
  CHECK(verdicts(result()) == (rejected ? "device_reported" : "none"));
}

TEST_CASE_METHOD(Disk, "a device that ignores the escape is named as the cause") {
  run(disk_read(format, 100, blocks(100, 2)).ending(guard_failed));
  CHECK_FALSE(mentions(explanation(result().last()), "escape"));
  run(disk_read(format, 200, blocks(200, 2).set_tuple(1, 0xFFFFFFFFFFFFFFFF)).ending(guard_failed));
  CHECK(mentions(explanation(result().last()), "escape"));
}

TEST_CASE_METHOD(Host, "a device that applies the mask to one side is named as the cause") {
  discover(type2);
  run(mode_sense({control_page({.ato = true})}));
  const Exchange masked{
      .cdb = write_cdb(32, {.lba = 100, .blocks = 2, .app_tag = 0x1200, .app_tag_mask = 0xFF00}),
      .data_out = blocks(100, 2).set_app_tags(0x1234).bytes()};
  run(masked.ending(guard_failed));
  CHECK_FALSE(mentions(explanation(result().last()), "mask"));
  run(masked.ending(app_tag_failed));
  CHECK(mentions(explanation(result().last()), "mask"));
}

TEST_CASE_METHOD(Host, "a violation is a warning if the device refused it and an error if not") {
  struct Row {
    std::string kind;
    Format unit;
    Exchange exchange;
    SenseFields refusal;
    const char* tells;
  };
  const Payload two(type1, 100, 2);
  static const std::vector<Row> table{
      {"protect_on_unprotected_unit", no_pi, disk_read(type1, 100, two), invalid_field, "rescan"},
      {"wrong_cdb_for_type", type2, disk_write(type1, 100, two), invalid_opcode, "32"},
      {"wrong_cdb_for_type", type2, {read_cdb(10, {100, 2}), {}, two.bytes()}, invalid_field, "type 2"},
      {"wrong_cdb_for_type", type2, {block_cdb(32, 0x0E, {100, 2}), two.bytes()}, invalid_opcode, "type 2"},
      {"wrong_cdb_for_type", type1, disk_write(type2, 100, two), invalid_opcode, "type 1"},
      {"wrong_cdb_for_type", type3, disk_read(type2, 100, two), invalid_opcode, "type 3"},
      {"wrong_cdb_for_type", type1, disk_read(type2, 100, two, 0), invalid_opcode, "type 1"},
      {"reserved_protect_code", type1, disk_read(type1, 100, two, 6), invalid_field, "6"},
      {"reserved_protect_code", type1, disk_write(type1, 100, two, 7), invalid_field, "7"},
      {"protection_required",
       type1,
       {block_cdb(10, 0x51, {100, 2, 0}), two.user_data()},
       invalid_field,
       "xorpinfo"},
      {"transfer_length_mismatch", type1, {write_cdb(16, {100, 2}), two.user_data()}, invalid_field, "1040"},
      {"transfer_length_mismatch",
       type1,
       {read_cdb(16, {100, 2}), {}, two.user_data()},
       invalid_field,
       "1040"},
      {"illegal_format_request", type1, {Buffer{0x04, 0x40, 0, 0, 0, 0}}, invalid_field, "fmtpinfo"},
      {"illegal_format_request",
       type1,
       {Buffer{0x04, 0x90, 0, 0, 0, 0}, Buffer{1, 0, 0, 0}},
       invalid_parameter,
       "usage"},
  };
  const Row& row = each_of(table);
  const bool refused = GENERATE(true, false);
  CAPTURE(row.kind, row.tells, refused);
  discover(row.unit);
  run(refused ? row.exchange.ending(row.refusal) : row.exchange);
  const Recording recording = result();
  CHECK(verdicts(recording) == row.kind + (refused ? " warning" : " error"));
  CHECK(findings(recording) == "none");
  CAPTURE(explanation(recording.last()));
  CHECK(mentions(explanation(recording.last()), row.tells));
}

TEST_CASE_METHOD(Disk, "a FORMAT UNIT that asks for an illegal interval is a violation") {
  const Format asked = GENERATE(Format{1, 512, 2}, Format{0, 512, 2}, Format{2, 512, 512});
  CAPTURE(asked.type, asked.intervals_per_block);
  run(format_unit(asked, true).ending(invalid_parameter));
  const std::string found = verdicts(result());
  CAPTURE(found);
  CHECK((found == "illegal_interval warning" || found == "illegal_format_request warning"));
}

TEST_CASE_METHOD(Host, "type 1 with several intervals is flagged, and only its guards are checked") {
  discover({1, 4096, 8});
  read(100, Payload(format, 7000, 1).flip_bit(3));
  CHECK(findings(result()) == "guard read 100.3");
  CHECK(mentions(verdicts(result()), "illegal_interval"));
}

TEST_CASE_METHOD(Host, "a command in the wrong CDB has its guards checked and not its tags") {
  discover(type2);
  run(disk_read(type1, 100, Payload(type1, 7000, 2).flip_bit(1)));
  CHECK(findings(result()) == "guard read 101");
}

TEST_CASE_METHOD(Host, "type 2 allows short CDBs without PI") {
  discover(type2);
  run(disk_write(type1, 100, blocks(100, 2), 0));
  run({.cdb = read_cdb(6, {100, 2}), .data_in = blocks(100, 2).user_data()});
  CHECK(verdicts(result()) == "none");
}

TEST_CASE_METHOD(Disk, "RWWP forbids writes without PI, but not reads") {
  run(mode_sense({control_page({.rwwp = true})}));
  read(100, blocks(100, 2), 0);
  run(disk_write(format, 100, blocks(100, 2), 0).refused(invalid_field));
  write(100, blocks(100, 2), 0);
  CHECK(verdicts(result()) == "protection_required warning; protection_required error");
}

TEST_CASE_METHOD(Disk, "a buffer longer than the transfer is no violation") {
  Exchange roomy = disk_read(format, 100, blocks(100, 2).flip_bit(1));
  roomy.read_length = 4096;
  run(roomy);
  CHECK(outcome(result()) == "2 intervals; guard read 101");
}

TEST_CASE_METHOD(Disk, "a violation without status is not an error") {
  session->start(disk_read(type2, 100, blocks(100, 2)));
  CHECK(result().totals.errors == 0);
}

}  // namespace t10pi::test
