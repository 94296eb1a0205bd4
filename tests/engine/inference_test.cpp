#include "support/fixtures.h"

// Captures without discovery data.
namespace t10pi::test {

TEST_CASE_METHOD(Host, "the format is inferred from the CDB, the length and the guards") {
  static const std::vector<std::pair<Format, const char*>> table{
      {type1, "type 1 512/1 inferred"},         {{1, 4096, 1}, "type 1 4096/1 inferred"},
      {{1, 520, 1}, "type 1 520/1 inferred"},   {{1, 4152, 1}, "type 1 4152/1 inferred"},
      {type2, "type 2 512/1 inferred"},         {{2, 4096, 8}, "type 2 4096/8 inferred"},
      {{2, 4096, 2}, "type 2 4096/2 inferred"}, {{2, 4152, 1}, "type 2 4152/1 inferred"},
  };
  const auto& [actual, expected] = each_of(table);
  format = actual;
  write(100, blocks(100, 8));
  read(200, blocks(200, 8).flip_bit(0));
  read(300, blocks(300, 8).set_ref_tag(0, 7));
  const Recording recording = result();
  CHECK(units(recording) == expected);
  CHECK(outcome(recording) ==
        std::to_string(24 * format.intervals_per_block) + " intervals; guard read 200; ref_tag read 300");
}

TEST_CASE_METHOD(Host, "where type 1 and type 3 cannot be told apart, only guards are checked") {
  write(100, Payload(type3, 0xABCD0000, 8));
  read(200, Payload(type3, 0x12340000, 8).flip_bit(3));
  const Recording recording = result();
  CHECK(outcome(recording) == "16 intervals; guard read 203");
  CHECK(units(recording) == "type ? 512/1 inferred");
  REQUIRE(warnings(recording) == "unchecked_tags");
  CHECK(mentions(recording.warnings[0].message, "--type"));
}

TEST_CASE_METHOD(Host, "with the type unknown, an application tag of FFFFh raises no alarm") {
  read(100, Payload(type3, 0xABCD0000, 8).set_tuple(1, 0x0BADFFFF00000BAD));
  CHECK(findings(result()) == "none");
}

TEST_CASE_METHOD(Host, "a tag of 0 at LBA 0 does not prove type 1") {
  read(0, Payload(type3, 0, 1));
  Payload zero_tags(type3, 0, 8);
  for (std::size_t i = 0; i < 8; ++i) zero_tags.set_ref_tag(i, 0);
  read(500, zero_tags);
  CHECK(outcome(result()) == "9 intervals");
}

TEST_CASE_METHOD(Host, "a corrupt first command does not fix a wrong format, and keeps its findings") {
  format = {2, 4096, 8};
  Payload corrupt = blocks(100, 1);
  for (std::size_t i = 0; i < 8; ++i) corrupt.flip_bit(i);
  read(100, corrupt);
  for (std::uint64_t lba = 200; lba < 500; lba += 100) read(lba, blocks(lba, 1));
  const Recording recording = result();
  CHECK(units(recording) == "type 2 4096/8 inferred");
  CHECK(tally(recording) == "32 intervals");
  CHECK(recording.commands.at(0).findings.size() == 8);
  CHECK(recording.findings().size() == 8);
}

TEST_CASE_METHOD(Host, "wrong tags in the first command are found once the type is known") {
  read(100, Payload(format, 37, 2));
  for (std::uint64_t lba = 200; lba < 500; lba += 100) read(lba, blocks(lba, 4));
  CHECK(findings(result()) == "ref_tag read 100; ref_tag read 101");
  CHECK(units(result()) == "type 1 512/1 inferred");
}

TEST_CASE_METHOD(Host, "a first command that leaves out the PI does not fix a wrong format") {
  run(Exchange{.cdb = write_cdb(16, {100, 8}), .data_out = blocks(100, 8).user_data()}.ending(invalid_field));
  for (std::uint64_t lba = 200; lba < 500; lba += 100) read(lba, blocks(lba, 4));
  CHECK(findings(result()) == "none");
  CHECK(result().totals.intervals == 12);
}

TEST_CASE_METHOD(Host, "zeros and escapes are no evidence for a layout") {
  format = {2, 4096, 8};
  Payload zeros = blocks(0, 1);
  Payload unwritten = blocks(100, 1);
  for (std::size_t i = 0; i < 8; ++i) {
    zeros.set_data(i, Buffer(512));
    unwritten.set_data(i, Buffer(512, 0xFF)).set_tuple(i, 0xFFFFFFFFFFFFFFFF);
  }
  read(100, unwritten);
  read(0, zeros);
  read(200, blocks(200, 2));
  CHECK(outcome(result()) == "32 intervals, 8 escaped");
  CHECK(units(result()) == "type 2 4096/8 inferred");
}

TEST_CASE_METHOD(Host, "a disk full of zeros is still verified") {
  for (std::uint64_t lba = 100; lba < 400; lba += 100) {
    Payload zeros = blocks(lba, 4);
    for (std::size_t i = 0; i < 4; ++i) zeros.set_data(i, Buffer(512));
    read(lba, zeros);
  }
  CHECK(outcome(result()) == "12 intervals");
}

TEST_CASE_METHOD(Host, "data in which no layout verifies is unverified") {
  for (std::uint64_t lba = 100; lba < 400; lba += 100) {
    run({.cdb = read_cdb(16, {lba, 2}), .data_in = random_bytes(2 * 4160, lba)});
  }
  const Recording recording = result();
  CHECK(findings(recording) == "none");
  CHECK(recording.totals.intervals == 0);
  CHECK(mentions(unverified(recording.last()), "unknown_format"));
}

TEST_CASE_METHOD(Host, "I/O without a protect code implies no PI") {
  write(100, blocks(100, 65), 0);
  CHECK(outcome(result()) == "0 intervals");
  CHECK(result().totals.unprotected_commands == 1);
}

TEST_CASE_METHOD(Host, "no violation is claimed from an inferred format") {
  for (std::uint64_t lba = 100; lba < 400; lba += 100) read(lba, blocks(lba, 4));
  run(disk_read(type2, 500, blocks(500, 2)));
  CHECK(findings(result()) == "none");
  CHECK(verdicts(result()) == "none");
}

TEST_CASE_METHOD(Host, "an inferred format gives way when the transfers change") {
  for (std::uint64_t lba = 100; lba < 400; lba += 100) read(lba, blocks(lba, 4));
  format = {1, 4096, 1};
  for (std::uint64_t lba = 100; lba < 400; lba += 100) read(lba, blocks(lba, 4));
  CHECK(outcome(result()) == "24 intervals");
}

TEST_CASE_METHOD(Host, "discovery that comes after the I/O settles the type") {
  read(100, Payload(type1, 7000, 2));
  discover(type1);
  read(200, Payload(type1, 7000, 1));
  CHECK(mentions(findings(result()), "ref_tag read 200"));
  CHECK(tally(result()) == "3 intervals");
}

TEST_CASE_METHOD(Host, "each LUN is inferred on its own") {
  const Format four_k{1, 4096, 1};
  for (std::uint64_t lba = 100; lba < 400; lba += 100) {
    read(lba, blocks(lba, 4));
    run(disk_read(four_k, lba, Payload(four_k, lba, 4)).on_lun(1));
  }
  CHECK(outcome(result()) == "24 intervals");
  CHECK(units(result()) == "type 1 512/1 inferred; type 1 4096/1 inferred");
}

TEST_CASE_METHOD(Host, "the user's type is completed by inference") {
  format = {1, 4096, 1};
  read(100, Payload(format, 7000, 2));
  CHECK(findings(result({.all_units = {.type = pi::ProtectionType::type1}})) ==
        "ref_tag read 100; ref_tag read 101");
}

TEST_CASE_METHOD(Host, "a tape's method is inferred from CRCs that verify") {
  const Lbp method = GENERATE(Lbp::rs_crc, Lbp::crc32c);
  if (GENERATE(true, false)) run(inquiry(tape_device));
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    Buffer block = tape_block(method, 1000 + seed, seed);
    if (seed == 3) block[10] ^= 1U;
    run(tape_read(block));
  }
  const Recording recording = result();
  CHECK(units(recording) == (method == Lbp::rs_crc ? "rs-crc inferred" : "crc32c inferred"));
  CHECK(outcome(recording) == "5 intervals; block_crc read 3");
}

TEST_CASE_METHOD(Host, "a tape on which protection is not established gives no error") {
  run(inquiry(tape_device));
  // Zeros pass as a Reed-Solomon block, and so prove nothing.
  for (int i = 0; i < 5; ++i) run(tape_write(Buffer(1024)));
  for (std::uint64_t seed = 0; seed < 5; ++seed) run(tape_write(random_bytes(1024, seed)));
  CHECK(findings(result()) == "none");
  CHECK(result().totals.intervals == 0);
}

TEST_CASE_METHOD(Host, "protected tape writes do not establish protection for reads") {
  run(inquiry(tape_device));
  for (std::uint64_t seed = 0; seed < 5; ++seed) run(tape_write(tape_block(Lbp::crc32c, 1024, seed)));
  for (std::uint64_t seed = 0; seed < 5; ++seed) run(tape_read(random_bytes(1020, seed)));
  CHECK(findings(result()) == "none");
}

TEST_CASE_METHOD(Host, "the format is inferred from the two halves of COMPARE AND WRITE") {
  for (std::uint64_t lba = 100; lba < 400; lba += 100) {
    run({block_cdb(16, 0x89, {lba, 1}), join({blocks(lba, 1).bytes(), blocks(lba, 1, 1).bytes()})});
  }
  CHECK(outcome(result()) == "6 intervals");
  CHECK(units(result()) == "type 1 512/1 inferred");
}

TEST_CASE_METHOD(Host, "a fault in every guard is found when the tags show the layout") {
  for (std::uint64_t lba = 100; lba < 400; lba += 100) {
    Payload payload = blocks(lba, 8);
    for (std::size_t i = 0; i < 8; ++i) payload.set_guard(i, ip_checksum(payload.data(i)));
    write(lba, payload);
  }
  CHECK(result().findings().size() == 24);
  CHECK(causes(result()) == "ip_checksum");
}

TEST_CASE_METHOD(Host, "a disk's READ (6) and READ (16) without PI are not taken for tape blocks") {
  for (std::uint64_t lba = 0x10000; lba < 0x10005; ++lba) {
    const Buffer data = lba % 2 == 0 ? Buffer(512) : random_bytes(512, lba);
    run({.cdb = read_cdb(6, {lba, 1}), .data_in = data});
    run({.cdb = read_cdb(16, {lba, 1, 0}), .data_in = data});
  }
  CHECK(outcome(result()) == "0 intervals");
  CHECK_FALSE(result().last().tape);
}

TEST_CASE("guards that all verify give the format despite bad digests") {
  Rig rig(GENERATE(Transport::iscsi, Transport::fcoe), true);
  rig.session->damage_next_checksum();
  rig.read(100, rig.blocks(100, 2));
  CHECK(outcome(analyse(rig.wire.packets)) == "2 intervals");
}

TEST_CASE_METHOD(Host, "tape blocks from before the method was known are unverified, not unprotected") {
  run(inquiry(tape_device));
  run(tape_write(tape_block(Lbp::off, 1000)));
  run(tape_write(tape_block(Lbp::crc32c, 1000)));
  CHECK(outcome(result()) == "1 intervals, 1 unverified");
  CHECK(result().totals.unprotected_commands == 0);
}

TEST_CASE_METHOD(Host, "fixed tape blocks of a disk's length are recognised without INQUIRY") {
  const Buffer blocks = join({tape_block(Lbp::crc32c, 512, 1), tape_block(Lbp::crc32c, 512, 2)});
  run({.cdb = tape_cdb(6, 0x0A, 0x01, 2), .data_out = blocks});
  CHECK(units(result()) == "crc32c inferred");
  CHECK(outcome(result()) == "2 intervals");
}

TEST_CASE_METHOD(Host, "options that the traffic itself contradicts give a warning") {
  engine::Options options;
  SECTION("the type") { options.all_units.type = pi::ProtectionType::type2; }
  SECTION("the block length") { options.all_units.block_length = 4096; }
  SECTION("the tape method") {
    options.all_units.tape_method = pi::TapeMethod::rs_crc;
    run(tape_write(tape_block(Lbp::crc32c, 1000)).on_lun(1));
  }
  read(100, blocks(100, 4));
  CHECK(result(options).warned(WarningKind::format_conflict));
  CHECK(warnings(result()) == "none");
}

TEST_CASE_METHOD(Host, "a protected transfer without room for PI is pointed out") {
  run({.cdb = read_cdb(16, {100, 4}), .data_in = blocks(100, 4).user_data()});
  CHECK(outcome(result()) == "0 intervals, 4 unverified");
  CHECK(warnings(result()) == "format_conflict");
}

}  // namespace t10pi::test
