#include "hostlog/logs.h"
#include "support/catch.h"

namespace t10pi::test {

TEST_CASE("Each checker's message gives its field, block and values") {
  const auto [line, event] = GENERATE(table<std::string, std::string>({
      {"lpfc 0000:04:00.0: 0:9055 BLKGRD: Guard Tag error in cmd 0x28 lba 0x1f4 blk cnt 0x8 bgstat=x1 "
       "bghm=x0",
       "- guard 500 -/-"},
      {"lpfc 0000:04:00.0: 0:9056 BLKGRD: Ref Tag error in cmd 0x2a reftag 0x1f4 blk cnt 0x8 bgstat=x4 "
       "bghm=x0",
       "- ref_tag 500 -/-"},
      {"9069 BLKGRD: LBA 1f4 grd_tag error 12ab != 77", "- guard 500 12ab/77"},
      {"9066 BLKGRD: reftag 1f4 ref_tag err 1f5 != 9", "- ref_tag 500 1f5/9"},
      {"9041 BLKGRD: reftag 1f4 app_tag err 1 != 2", "- app_tag 500 1/2"},
      {"qla2xxx [0000:05:00.0]-300f:7: DIF ERROR in cmd 0x28 lba 0x64 act ref tag=0x66, exp ref_tag=0x66, "
       "act app tag=0x0, "
       "exp app tag=0x0, act guard=0x1234, exp guard=0xabcd.",
       "- guard 100 abcd/1234"},
      {"DIF ERROR in cmd: 0x28 Type=0x1 lba=0x64 actRefTag=0x9, expRefTag=0x66, actAppTag=0x0, "
       "expAppTag=0x0, "
       "actGuard=0xabcd, expGuard=0xabcd",
       "- ref_tag 100 66/9"},
      {"App Tag ERR: cdb[2a] lba[64 6c] blks[8] [Actual|Expected] Ref[64|64], App[5|6], Guard [1|1] "
       "cmd=00000000c0ffee00 ox_id[0123]",
       "- app_tag 100 6/5"},
      {"Ref Tag ERR: cdb[2a] lba[64 6c] blks[8] [Actual|Expected] Ref[7|64], App[0|0], Guard[1|1] "
       "cmd=00000000c0ffee00 ox_id[0123]",
       "- ref_tag 100 64/7"},
      {"iser: PI error found type 0 at sector 5 expected 12ab vs actual 77", "- guard 5 12ab/77"},
      {"isert: PI error found type 1 at sector 0x64 expected 0x64 vs actual 0x9", "- ref_tag 100 64/9"},
      {"nvme_rdma: PI error found type 2 expected 0x1 vs actual 0x2", "- app_tag - 1/2"},
      {"nvme_rdma: PI error found type 5 expected 0x1 vs actual 0x2", "- - - 1/2"},
      {"DIFv1 Type 2 reference failed on sector: 100 tag: 0x00000009 ei_lba: 0x00000064",
       "- ref_tag 100 64/9"},
      {"scst: GUARD TAG check failed, expected 0xab12, seeing 0x7700 (cmd 00000000c0ffee00 (op WRITE(10)), "
       "lba 100, dev disk01)",
       "disk01 guard 100 12ab/77"},
      {"REF TAG check failed, expected 0x64000000, seeing 0x9000000 (cmd 00000000c0ffee00 (op READ(16)), dev "
       "disk01)",
       "disk01 ref_tag - 64/9"},
      {"REF TAG check failed, expected 0x64, seeing 0x9 (cmd 00000000c0ffee00 (op READ(16)), lba 100, dev "
       "big)",
       "big ref_tag 100 64/9"},
      {"dif.c: 600:_dif_verify: *ERROR*: Failed to compare Guard: LBA=100,  Expected=77, Actual=12ab",
       "- guard 100 12ab/77"},
      {"Failed to compare Ref Tag: LBA=100, Expected=64, Actual=9", "- ref_tag 100 64/9"},
      {"CRC32C mismatch - LBP: 0x00000077, calculated: 0x12345678", "- block_crc - 12345678/77"},
      {"RSCRC mismatch - LBP provided: 0x78563412, calculated RSCRC: 0x12345678",
       "- block_crc - 12345678/78563412 byte_swapped"},
      {"ITT: 0x00000010, Offset: 0, Length: 8192, DataSN: 0x00000000, CRC32C DataDigest 0x00000077 does not "
       "match computed 0x12345678",
       "- data_digest - 12345678/77 transit_damage"},
      {"nvmet_tcp: queue 1: cmd 5 pdu (6) data digest error: recv 0 expected 0x12345678",
       "- data_digest - 12345678/0 transit_damage"},
      {"tgtd: iscsi_rx_handler(2100) rx hdr digest error 0x77 calc 0x12345678",
       "- header_digest - 12345678/77 transit_damage"},
      {"nvme1n2: Write(0x1) @ LBA 100, 8 blocks, End-to-end Guard Check Error (sct 0x2 / sc 0x82) MORE DNR",
       "nvme1n2 guard 100 -/-"},
      {"nvme1n2: I/O Cmd(0x2), I/O Error (sct 0x2 / sc 0x88) DNR cdw10=0x1 cdw11=0x1 cdw12=0x0",
       "nvme1n2 storage_tag 4294967297 -/-"},
      {"blk_update_request: protection error, dev sdq, sector 800", "sdq - - -/-"},
  }));
  CAPTURE(line);
  CHECK(events_in(line) == Lines{event});
}

TEST_CASE("The CDB and the sense are read in the forms of every kernel") {
  const std::string sense = GENERATE(
      as<std::string>(),
      "sd 6:0:0:0: [sdb] Sense Key : 0xb [current] [descriptor]\nsd 6:0:0:0: [sdb] ASC=0x10 ASCQ=0x3\n",
      "sd 6:0:0:0: [sdb]  \nSense Key : Aborted Command [current]\nsd 6:0:0:0: [sdb]  \nAdd. Sense: Logical "
      "block reference tag check failed\n",
      "sd 6:0:0:0: [sdb] Sense Key : Aborted Command [current]\nAdd. Sense: Logical block reference tag "
      "check failed\n");
  const std::string cdb = GENERATE(
      as<std::string>(), "CDB: Read(10): 28 20 00 00 01 f4 00 00 08 00",
      "CDB: opcode=0x28 28 20 00 00 01 f4 00 00 08 00", "CDB: cdb[0]=0x28: 28 20 00 00 01 f4 00 00 08 00",
      "CDB: \n[   12.000001] Read(10): 28 20 00 00 01 f4 00 00 08 00",
      "CDB: Read(16) 88 20 00 00 00 00 00 00 01 f4 00 00 00 08 00 00",
      "CDB: cdb[0]=0x7f, sa=0x9: 7f 00 00 00 00 00 00 18 00 09 20 00 00 00 00 00 00 00 01 f4 00 00 01 f4 00 "
      "00 00 00 00 00 00 08",
      "CDB: opcode=0x7f, sa=0x9\nsd 6:0:0:0: [sdb] CDB[00]: 7f 00 00 00 00 00 00 18 00 09 20 00 00 00 00 00\n"
      "sd 6:0:0:0: [sdb] CDB[10]: 00 00 01 f4 00 00 01 f4 00 00 00 00 00 00 00 08");
  CAPTURE(sense, cdb);
  const hostlog::Log log = log_of(
      "sd 6:0:0:0: [sdb] Target Data Integrity Failure\n"
      "sd 6:0:0:0: [sdb] UNKNOWN(0x2003) Result: hostbyte=0x05 driverbyte=0x08\n" +
      sense + "sd 6:0:0:0: [sdb] " + cdb + "\nend_request: I/O error, dev sdb, sector 4000\n");
  REQUIRE(brief(log) == Lines{"sdb ref_tag 500 -/-"});
  const hostlog::Event& event = log.events.front();
  CHECK(event.command.blocks == 8U);
  CHECK(event.command.protect == 1);
  CHECK(event.block_length == 4096U);
  CHECK(event.checker == hostlog::Checker::device);
}

TEST_CASE("FreeBSD's lines come CDB first, and its CDB is not the one that was sent") {
  const std::string cdb =
      "(da9:mpr0:0:18:0): READ(10). CDB: 28 00 00 00 01 f4 00 00 08 00 \n(da9:mpr0:0:18:0): CAM status: SCSI "
      "Status Error\n";
  const hostlog::Log log = log_of(
      cdb + "(da9:mpr0:0:18:0): SCSI sense: ILLEGAL REQUEST asc:20,0 (Invalid command operation code)\n" +
      cdb + "(da9:mpr0:0:18:0): SCSI sense: ABORTED COMMAND asc:10,1 (Logical block guard check failed)\n");
  REQUIRE(brief(log) == Lines{"da9 guard 500 -/-"});
  CHECK(log.events.front().line == 4);
  CHECK(log.events.front().command.cdb.empty());
  CHECK(log.refusals.count == 1);
}

TEST_CASE("Lines that only resemble PI errors are none") {
  const std::string text =
      GENERATE(as<std::string>(),
               "sd 0:0:0:0: [sda] Sense Key : Medium Error [current]\nsd 0:0:0:0: [sda] ASC=0x10 ASCQ=0x0",
               "sd 0:0:0:0: [sda] Add. Sense: Logical block address out of range",
               "I/O error, dev sda, sector 8 op 0x0:(READ)",
               "nvme0n1: I/O Cmd(0x2) @ LBA 8, 8 blocks, I/O Error (sct 0x2 / sc 0x81)",
               "nvme0n1: I/O Cmd(0x2) @ LBA 8, 8 blocks, I/O Error (sct 0x0 / sc 0x82)",
               "mpt3sas_cm0: log_info(0x3112043b): originator(PL), code(0x12), sub_code(0x043b)",
               "pr_err(\"%s: guard tag error at sector %llu (rcvd %04x, want %04x)\\n\",",
               "sda: ref tag error at location 99999999999999999999999 (rcvd 1)",
               "general protection fault, probably for address 0x1");
  CAPTURE(text);
  CHECK(log_of(text).count() == 0);
}

TEST_CASE("The sense key tells the adapter's check from the device's") {
  const auto checker = [](const std::string& key) {
    return log_of("sd 0:0:0:0: [sda] Sense Key : " + key + " [current]\nsd 0:0:0:0: [sda] ASC=0x10 ASCQ=0x1")
        .events.at(0)
        .checker;
  };
  CHECK(checker("Illegal Request") == hostlog::Checker::adapter);
  CHECK(checker("Aborted Command") == hostlog::Checker::device);
}

TEST_CASE("A tape's CDB has no LBA") {
  CHECK(events_in("st 1:0:0:0: [st0] Sense Key : Hardware Error [current]\nst 1:0:0:0: [st0] Add. Sense: "
                  "Logical block guard check failed\n"
                  "st 1:0:0:0: [st0] CDB: Write(6) 0a 00 01 00 04 00") == Lines{"st0 block_crc - -/-"});
}

}  // namespace t10pi::test
