#include <algorithm>

#include "support/fixtures.h"

namespace t10pi::test {
namespace {

constexpr unsigned fixed = 0x01;
constexpr unsigned sili = 0x02;

struct Tape : Host {
  Tape() { load_tape(method); }

  [[nodiscard]] Buffer block(std::size_t length, std::uint64_t seed = 1) const {
    return tape_block(method, length, seed);
  }
  [[nodiscard]] Buffer bad_block(std::size_t length) const {
    Buffer bytes = block(length);
    bytes[length / 2] ^= 0x04U;
    return bytes;
  }
  void set_block_length(std::uint32_t length) const { run(mode_select({.block_length = length})); }

  Lbp method = GENERATE(Lbp::rs_crc, Lbp::crc32c);
};

SenseFields wrong_length(std::int64_t asked_minus_actual) {
  return {.information = asked_minus_actual, .wrong_length = true};
}

}  // namespace

TEST_CASE_METHOD(Tape, "each tape command passes with a good CRC and fails with a bad one") {
  struct Row {
    const char* name;
    std::size_t size;
    unsigned opcode;
    bool reads;
    unsigned flags = 0;
  };
  static const std::vector<Row> table{
      {"READ (6)", 6, 0x08, true},
      {"READ (16)", 16, 0x88, true},
      {"READ REVERSE (6)", 6, 0x0F, true, 0x04},
      {"READ REVERSE (16)", 16, 0x81, true, 0x04},
      {"WRITE (6)", 6, 0x0A, false},
      {"WRITE (16)", 16, 0x8A, false},
      {"VERIFY (6)", 6, 0x13, false, 0x02},
      {"VERIFY (16)", 16, 0x8F, false, 0x02},
      {"RECOVER BUFFERED DATA", 6, 0x14, true},
  };
  const Row& row = each_of(table);
  const bool is_fixed = GENERATE(false, true);
  CAPTURE(row.name, is_fixed);
  if (is_fixed) set_block_length(1001);
  Exchange exchange{tape_cdb(row.size, row.opcode, row.flags | (is_fixed ? fixed : 0), is_fixed ? 2 : 1001)};
  Buffer& data = row.reads ? exchange.data_in : exchange.data_out;
  const Buffer before = is_fixed ? block(1001, 2) : Buffer{};
  data = join({before, block(1001)});
  run(exchange);
  CHECK(outcome(result()) == (is_fixed ? "2 intervals" : "1 intervals"));
  CHECK(result().last().name == row.name);
  data = join({before, bad_block(1001)});
  run(exchange);
  CHECK(findings(result()) ==
        std::string(row.reads ? "block_crc read " : "block_crc write ") + (is_fixed ? "3" : "1"));
}

TEST_CASE_METHOD(Tape,
                 "a CRC finding holds both values as numbers, and blocks are counted for each direction") {
  run(tape_write(block(100)));
  run(tape_read(block(100)));
  run(tape_read(block(100)));
  run(tape_write(bad_block(100)).ending(tape_crc_failed));
  const Recording recording = result();
  CHECK(outcome(recording) == "4 intervals; block_crc write 1; device_reported");
  CHECK(units(recording) == (method == Lbp::rs_crc ? "rs-crc observed" : "crc32c observed"));
  const auto crc = method == Lbp::rs_crc ? rs_crc : crc32c;
  CHECK(recording.findings().at(0).expected == crc(slice(bad_block(100), 0, 96)));
  CHECK(recording.findings().at(0).actual == crc(slice(block(100), 0, 96)));
  CHECK(recording.command_findings().at(0).lba.value().value == 1);
}

TEST_CASE_METHOD(Tape, "a drive's verdict on a write is audited") {
  run(tape_write(bad_block(100)));
  run(tape_write(block(100)).ending(tape_crc_failed));
  CHECK(verdicts(result()) == "accepted_bad_data error; rejected_good_data");
}

TEST_CASE_METHOD(Tape, "deferred sense does not blame the block that it arrives with") {
  run(tape_write(block(100)).ending({.key = 0x04, .asc = 0x10, .ascq = 1, .deferred = true}));
  CHECK(outcome(result()) == "1 intervals; device_reported");
}

TEST_CASE("a tape block of nearly 16 MiB is checked") {
  const Rig rig(Transport::iscsi);
  rig.load_tape(Lbp::crc32c);
  rig.run(tape_write(tape_block(Lbp::crc32c, 0xFFFFFF)));
  CHECK(outcome(analyse(rig.wire.packets)) == "1 intervals");
}

TEST_CASE_METHOD(Tape, "the smallest block is one byte and its CRC") {
  run(tape_write(block(5)));
  run({tape_cdb(6, 0x0A, 0, 0)});
  run({tape_cdb(6, 0x13, 0, 1000)});  // VERIFY without BYTCMP.
  CHECK(outcome(result()) == "1 intervals");
}

TEST_CASE_METHOD(Tape, "a short block is checked at the length that was sent") {
  SenseFields sense = wrong_length(3095);
  sense.descriptor_format = GENERATE(false, true);
  run(tape_read(block(1001), 4096).ending(sense));
  run(tape_read(block(1001), 4096, sili));
  run(tape_read(bad_block(1001), 4096).ending(sense));
  run(tape_read(bad_block(1001), 4096, sili));
  CHECK(outcome(result()) == "4 intervals; block_crc read 2; block_crc read 3");
}

TEST_CASE_METHOD(Tape, "a block that was cut has no CRC") {
  SenseFields sense = wrong_length(-1);
  sense.descriptor_format = GENERATE(false, true);
  run(tape_read(block(1001), 1000).ending(sense));
  run(tape_read(bad_block(100)));
  CHECK(outcome(result()) == "1 intervals; block_crc read 0");
}

TEST_CASE_METHOD(Tape, "a SILI read that fills its buffer and fails is possibly truncated") {
  run(tape_read(block(1000), 1000, sili));
  run(tape_read(block(2000), 1000, sili));
  const Recording recording = result();
  CHECK(findings(recording) == "none");
  CHECK(mentions(verdicts(recording), "possibly_truncated"));
  CHECK(recording.totals.errors == 0);
  CHECK(tally(recording) == "1 intervals, 1 unverified");
}

TEST_CASE_METHOD(Tape, "an odd block after fixed ones is checked if short, and raises no alarm if cut") {
  set_block_length(1000);
  Exchange exchange =
      Exchange{.cdb = tape_cdb(6, 0x08, fixed, 4), .read_length = 4000}.ending(wrong_length(2));
  exchange.data_in = join({block(1000), block(1000, 2), block(300)});
  run(exchange);
  CHECK(outcome(result()) == "3 intervals");
  exchange.data_in = join({block(1000), block(1000, 2), slice(block(1500), 0, 1000)});
  run(exchange);
  CHECK(findings(result()) == "none");
  CHECK(result().totals.intervals == 5);
}

TEST_CASE_METHOD(Tape, "filemarks and the end of data carry no block") {
  set_block_length(1000);
  run(tape_read(block(1000)).refused({.ascq = 1, .information = 1000, .filemark = true}));
  run(tape_read(block(1000)).refused({0x08, 0x00, 0x05}));
  run({tape_cdb(6, 0x10, 0, 1)});
  run(Exchange{.cdb = tape_cdb(6, 0x08, fixed, 4), .data_in = block(1000), .read_length = 4000}.ending(
      {.ascq = 1, .information = 3, .filemark = true}));
  CHECK(outcome(result()) == "1 intervals");
}

TEST_CASE_METHOD(Tape, "a fixed block length that was never shown follows from the transfer") {
  run({.cdb = tape_cdb(6, 0x0A, fixed, 2), .data_out = join({block(516), bad_block(516)})});
  CHECK(findings(result()) == "block_crc write 1");
}

TEST_CASE_METHOD(Tape, "a block read backwards passes with its CRC at either end") {
  Buffer backwards = block(1001);
  std::ranges::reverse(backwards);
  const Buffer cdb = tape_cdb(6, 0x0F, 0, 1001);
  run({.cdb = cdb, .data_in = backwards});
  run({.cdb = cdb, .data_in = block(1001)});
  CHECK(outcome(result()) == "2 intervals");
  backwards[500] ^= 1U;
  run({.cdb = cdb, .data_in = backwards});
  CHECK(findings(result()) == "block_crc read 2");
}

TEST_CASE_METHOD(Tape, "each bit of the mode page governs its own commands") {
  const int on = GENERATE(0, 1, 2);
  CAPTURE(on);
  run(mode_sense({data_protection_page(method, on == 0, on == 1, on == 2)}));
  const auto data = [&](int which) { return which == on ? block(500) : random_bytes(500, 1); };
  run(tape_write(data(0)));
  run(tape_read(data(1)));
  run({.cdb = tape_cdb(6, 0x14, 0, 500), .data_in = data(2)});
  CHECK(outcome(result()) == "1 intervals");
}

TEST_CASE_METHOD(Tape, "protection follows MODE SELECT only when it succeeds") {
  const Exchange off = mode_select({data_protection_page(Lbp::off)});
  run(off.ending(invalid_parameter));
  run(tape_write(block(500)));
  run(off);
  run(tape_write(random_bytes(500, 1)));
  CHECK(outcome(result()) == "1 intervals");
}

TEST_CASE_METHOD(Tape, "after a reset, protection is no longer established") {
  run(tape_write(block(500)));
  run(Exchange{bare_cdb(0x00)}.ending({0x06, 0x29, 0x00}));
  run(tape_write(random_bytes(500, 1)));
  CHECK(findings(result()) == "none");
}

TEST_CASE_METHOD(Tape, "the mode page belongs to its path") {
  const auto other = open_session(wire, transport, 1);
  other->run(inquiry(tape_device));
  for (Session* path : {session.get(), other.get()}) path->run(identification(0x5001405000000001));
  other->run(tape_write(random_bytes(500, 1)));
  run(tape_write(block(500)));
  CHECK(findings(result()) == "none");
  CHECK(result().totals.intervals == 1);
}

TEST_CASE_METHOD(Tape, "a block with a hole is unverified") {
  const Buffer payload = block(9000);
  const std::size_t lost = GENERATE(4500U, 8990U);
  run(tape_read(payload, 16384, sili));
  run(tape_read(block(100)));
  wire.packets = dropped(wire.packets, index_of(wire.packets, slice(payload, lost, 8)));
  CHECK(outcome(result()) == "1 intervals, 1 unverified");
}

TEST_CASE_METHOD(Tape, "a read whose status was not captured may have been cut") {
  Task task = session->start(tape_read(block(2000), 1000));
  session->send_in(task, 0, 1000);
  CHECK(findings(result()) == "none");
}

TEST_CASE_METHOD(Tape, "opcodes that clash are read as tape commands") {
  static const std::vector<std::pair<unsigned, const char*>> table{
      {0x04, "FORMAT MEDIUM"},   {0x2B, "LOCATE"}, {0x34, "READ POSITION"},
      {0x80, "WRITE FILEMARKS"}, {0x91, "SPACE"},  {0x93, "ERASE"}};
  for (const auto& [opcode, expected] : table) {
    CAPTURE(expected);
    Buffer cdb = bare_cdb(opcode);
    cdb[1] = 0x40;
    run({cdb});
    CHECK(result().last().name.starts_with(expected));
  }
  run(tape_write(block(100)));
  CHECK(outcome(result()) == "1 intervals");
}

TEST_CASE_METHOD(Tape, "a transfer that is 4 bytes off its CDB is a violation") {
  run(tape_write(block(1004)));
  CHECK(verdicts(result()) == "none");
  run(Exchange{.cdb = tape_cdb(6, 0x0A, 0, 1000), .data_out = block(1004)}.ending(invalid_field));
  CHECK(verdicts(result()) == "transfer_length_mismatch warning");
  CHECK(findings(result()) == "none");
}

TEST_CASE_METHOD(Host, "a vendor's method is unverified, with a warning") {
  load_tape(Lbp::vendor);
  run(tape_write(random_bytes(500, 1)));
  CHECK(outcome(result()) == "0 intervals, 1 unverified");
  CHECK(warnings(result()) == "unknown_tape_method");
}

TEST_CASE_METHOD(Host, "the user's method establishes protection") {
  if (GENERATE(true, false)) run(inquiry(tape_device));
  run(tape_read(random_bytes(500, 1)));
  const Recording recording = result({.all_units = {.tape_method = pi::TapeMethod::rs_crc}});
  CHECK(outcome(recording) == "1 intervals; block_crc read 0");
  CHECK(units(recording) == "rs-crc user");
}

TEST_CASE_METHOD(Disk, "the user's tape method leaves a disk alone") {
  run({.cdb = read_cdb(6, {100, 1}), .data_in = random_bytes(512, 1)});
  read(100, blocks(100, 2));
  CHECK(outcome(result({.all_units = {.tape_method = pi::TapeMethod::crc32c}})) == "2 intervals");
}

TEST_CASE_METHOD(Host, "a device that is neither disk nor tape is not checked") {
  run(inquiry(0x05));
  run({.cdb = read_cdb(10, {100, 2}), .data_in = random_bytes(1040, 1)});
  CHECK(outcome(result()) == "0 intervals");
}

TEST_CASE_METHOD(Tape, "a read whose length or residual is off by the CRC is a warning") {
  const Buffer whole = block(516);
  SECTION("the buffer leaves it out") { run(tape_read(whole, 512).ending(wrong_length(-4))); }
  SECTION("the CDB leaves it out") { run({.cdb = tape_cdb(6, 0x08, 0, 512), .data_in = whole}); }
  SECTION("the data leaves it out") { run(tape_read(slice(whole, 0, 512), 1000).ending(wrong_length(484))); }
  CHECK(findings(result()) == "none");
  REQUIRE(warnings(result()) == "format_conflict");
  CHECK(mentions(result().warnings[0].message, "includes the 4-byte CRC"));
}

}  // namespace t10pi::test
