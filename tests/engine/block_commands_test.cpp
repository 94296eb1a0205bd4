#include "support/fixtures.h"

namespace t10pi::test {
namespace {

enum class Moves : std::uint8_t { in, out, one_block_out };
enum class Tags : std::uint8_t { from_lba, from_cdb };

struct Row {
  const char* name;
  std::size_t size;
  unsigned code;
  Moves moves = Moves::out;
  unsigned flags = 0;
  Tags tags = size == 32 ? Tags::from_cdb : Tags::from_lba;
  void (*adjust)(Buffer& cdb) = nullptr;
};

// Bytes 10 and 11 hold a boundary or a stream, so the count has only two bytes.
void fill_bytes_10_and_11(Buffer& cdb) { put_be(cdb, 10, 2, 0x0102); }
void fill_bytes_4_and_5(Buffer& cdb) { put_be(cdb, 4, 2, 0x0102); }
void clear_tag_fields(Buffer& cdb) { put_be(cdb, 20, 8, 0); }

const std::vector<Row> rows{
    {"READ (10)", 10, 0x28, Moves::in},
    {"READ (12)", 12, 0xA8, Moves::in},
    {"READ (16)", 16, 0x88, Moves::in},
    {"READ (32)", 32, 0x09, Moves::in},
    {"WRITE (10)", 10, 0x2A},
    {"WRITE (12)", 12, 0xAA},
    {"WRITE (16)", 16, 0x8A},
    {"WRITE (32)", 32, 0x0B},
    {"VERIFY (10)", 10, 0x2F, Moves::out, 0x02},
    {"VERIFY (12)", 12, 0xAF, Moves::out, 0x02},
    {"VERIFY (16)", 16, 0x8F, Moves::out, 0x02},
    {"VERIFY (32)", 32, 0x0A, Moves::out, 0x02},
    {"VERIFY (10)", 10, 0x2F, Moves::one_block_out, 0x06},
    {"VERIFY (12)", 12, 0xAF, Moves::one_block_out, 0x06},
    {"VERIFY (16)", 16, 0x8F, Moves::one_block_out, 0x06},
    {"VERIFY (32)", 32, 0x0A, Moves::one_block_out, 0x06},
    {"WRITE AND VERIFY (10)", 10, 0x2E},
    {"WRITE AND VERIFY (12)", 12, 0xAE, Moves::out, 0x02},
    {"WRITE AND VERIFY (16)", 16, 0x8E},
    {"WRITE AND VERIFY (32)", 32, 0x0C, Moves::out, 0x02},
    {"WRITE SAME (10)", 10, 0x41, Moves::one_block_out},
    {"WRITE SAME (16)", 16, 0x93, Moves::one_block_out, 0x08},
    {"WRITE SAME (32)", 32, 0x0D, Moves::one_block_out},
    {"ORWRITE (16)", 16, 0x8B},
    {"ORWRITE (32)", 32, 0x0E, Moves::out, 0, Tags::from_lba},  // Generation codes lie where tags would.
    {"WRITE ATOMIC (16)", 16, 0x9C, Moves::out, 0, Tags::from_lba, fill_bytes_10_and_11},
    {"WRITE ATOMIC (32)", 32, 0x0F, Moves::out, 0, Tags::from_cdb, fill_bytes_4_and_5},
    {"WRITE STREAM (16)", 16, 0x9A, Moves::out, 0, Tags::from_lba, fill_bytes_10_and_11},
    {"WRITE STREAM (32)", 32, 0x10, Moves::out, 0, Tags::from_cdb, fill_bytes_4_and_5},
    {"XDWRITE (10)", 10, 0x50},
    {"XDWRITE (32)", 32, 0x04, Moves::out, 0x04, Tags::from_lba, clear_tag_fields},
};

constexpr unsigned xorpinfo = 0x01;

Buffer xor_cdb(std::size_t size, unsigned code, unsigned protect, unsigned flags) {
  return block_cdb(size, code, {.lba = 100, .blocks = 3, .protect = protect, .flags = flags, .ref_tag = 0});
}

// The XOR of two valid buffers: its guards are valid and its tags are 0.
Payload xored() {
  Payload payload(type1, 0, 3, 9);
  for (std::size_t i = 0; i < 3; ++i) payload.set_ref_tag(i, 0);
  return payload;
}

Exchange compare_and_write(const Payload& compare, const Payload& write) {
  return {.cdb = block_cdb(16, 0x89, {100, write.blocks()}),
          .data_out = join({compare.bytes(), write.bytes()})};
}

// Writes `first` to LBA 100 and `second` to LBA 9000. The 32-byte form expects tags from 5000 and 6000.
Exchange write_scattered(std::size_t size, const Payload& first, const Payload& second,
                         bool counts_descriptors) {
  const bool tags = size == 32;
  Buffer list =
      join({Buffer(32), be(8, 100), be(4, first.blocks()), be(4, tags ? 5000 : 0), Buffer(16), be(8, 9000),
            be(4, second.blocks()), be(4, tags ? 6000 : 0), be(4, tags ? 0x0000FF00 : 0)});
  list.resize(2 * 520);
  const std::size_t length = first.blocks() + second.blocks() + (counts_descriptors ? 2 : 0);
  const Buffer cdb =
      tags ? join({be(8, 0x7F00000000000018), be(2, 0x11), Buffer{0x20, 0}, be(2, 2), Buffer(2), be(2, 2),
                   Buffer(10), be(4, length)})
           : join({Buffer{0x9F, 0x12, 0x20, 0}, be(2, 2), Buffer(2), be(2, 2), be(4, length), Buffer(2)});
  return {.cdb = cdb, .data_out = join({list, first.bytes(), second.bytes()})};
}

}  // namespace

TEST_CASE_METHOD(Host, "each block command passes with good PI and fails with bad") {
  const Row& row = each_of(rows);
  const bool discovered = GENERATE(true, false);
  CAPTURE(row.name, row.flags, discovered);
  format = row.tags == Tags::from_cdb ? type2 : type1;
  if (discovered) discover(format);
  const std::uint64_t lba = row.size >= 16 ? 0x0189ABCDEF : 0x89ABCDEF;
  const std::size_t sent = row.moves == Moves::one_block_out ? 1 : 3;
  Exchange exchange{
      block_cdb(row.size, row.code, {.lba = lba, .blocks = 3, .flags = row.flags, .ref_tag = 0x11223344})};
  if (row.adjust != nullptr) row.adjust(exchange.cdb);
  Buffer& data = row.moves == Moves::in ? exchange.data_in : exchange.data_out;
  Payload payload(format, row.tags == Tags::from_cdb ? 0x11223344 : lba, sent);

  data = payload.bytes();
  for (int i = 0; i < 3; ++i) run(exchange);
  const Recording good = result();
  CHECK(outcome(good) == std::to_string(3 * sent) + " intervals");
  CHECK(warnings(good) == "none");
  CHECK(good.last().name == row.name);
  CHECK(good.last().lba.value().value == lba);
  CHECK(good.last().blocks.value() == 3);

  data = payload.flip_bit(0).set_ref_tag(sent - 1, 0xBAD).bytes();
  run(exchange.ending(guard_failed));
  const std::string direction = row.moves == Moves::in ? " read " : " write ";
  CHECK(findings(result()) ==
        "guard" + direction + std::to_string(lba) + "; ref_tag" + direction + std::to_string(lba + sent - 1));
}

TEST_CASE_METHOD(Disk, "commands that move no blocks have nothing to check") {
  static const std::vector<std::pair<const char*, Buffer>> table{
      {"VERIFY without BYTCHK", block_cdb(16, 0x8F, {100, 8})},
      {"WRITE SAME with NDOB", block_cdb(16, 0x93, {.lba = 100, .blocks = 8, .flags = 0x01})},
      {"READ of no blocks", read_cdb(10, {100, 0})},
      {"WRITE of no blocks", write_cdb(16, {100, 0})},
      {"COMPARE AND WRITE of no blocks", block_cdb(16, 0x89, {100, 0})},
      {"SYNCHRONIZE CACHE", block_cdb(16, 0x91, {100, 8, 0})},
  };
  const auto& [what, cdb] = each_of(table);
  CAPTURE(what);
  run({cdb});
  CHECK(outcome(result()) == "0 intervals");
  CHECK(warnings(result()) == "none");
}

TEST_CASE_METHOD(Disk, "WRITE SAME to the last LBA still sends one block") {
  run({.cdb = block_cdb(16, 0x93, {100, 0}), .data_out = blocks(100, 1).flip_bit(0).bytes()});
  CHECK(findings(result()) == "guard write 100");
}

TEST_CASE_METHOD(Disk, "commands without checkable PI are named and never misread") {
  static const std::vector<Row> table{
      {"READ (6)", 6, 0x08, Moves::in},
      {"WRITE (6)", 6, 0x0A},
      {"READ LONG (10)", 10, 0x3E, Moves::in},
      {"WRITE LONG (10)", 10, 0x3F},
      {"READ LONG (16)", 16, 0x9E, Moves::in, 0x11},
      {"WRITE LONG (16)", 16, 0x9F, Moves::out, 0x11},
      {"XDWRITE EXTENDED", 16, 0x80},
      {"XDWRITE EXTENDED", 32, 0x05},
      {"XDWRITE EXTENDED", 32, 0x08},
      {"REBUILD", 16, 0x81},
      {"REBUILD", 32, 0x01},
      {"REGENERATE", 16, 0x82},
      {"REGENERATE", 32, 0x02},
  };
  const Row& row = each_of(table);
  CAPTURE(row.name, row.size);
  // 65 blocks without PI are as long as 64 with it. The bits of a protect code are set, also in the LBA.
  const bool is_long = mentions(row.name, "LONG");
  Exchange exchange{block_cdb(row.size, row.code,
                              {row.size == 6 ? 0x200064U : 100U, is_long ? 65 * 512U : 65U, 1, row.flags})};
  (row.moves == Moves::in ? exchange.data_in : exchange.data_out) = random_bytes(65 * 512, 1);
  run(exchange);
  CHECK(outcome(result()) == (mentions(row.name, "EXTENDED") ? "0 intervals, 64 unverified" : "0 intervals"));
  CHECK(result().last().name.starts_with(row.name));
}

TEST_CASE_METHOD(Disk, "a count of 0 in READ (6) means 256 blocks") {
  run(Exchange{.cdb = read_cdb(6, {0x1FFFFF, 0}), .read_length = 256 * 512}.refused(write_error));
  CHECK(result().last().blocks.value() == 256);
  CHECK(result().last().lba.value().value == 0x1FFFFF);
}

TEST_CASE_METHOD(Disk, "both halves of COMPARE AND WRITE start their tags at the LBA") {
  run(compare_and_write(blocks(100, 2), blocks(100, 2, 1)));
  CHECK(outcome(result()) == "4 intervals");
  CHECK(result().last().name.starts_with("COMPARE AND WRITE"));
}

TEST_CASE_METHOD(Disk, "a mismatch in the compare half is a note") {
  run(compare_and_write(blocks(100, 2).flip_bit(1).set_ref_tag(0, 7), blocks(100, 2, 1)));
  CHECK(outcome(result()) == "4 intervals; ref_tag write 100 note; guard write 101 note");
}

TEST_CASE_METHOD(Disk, "a mismatch in the write half is an error") {
  run(compare_and_write(blocks(100, 2), blocks(100, 2, 1).flip_bit(1)));
  CHECK(outcome(result()) == "4 intervals; guard write 101; accepted_bad_data error");
}

TEST_CASE_METHOD(Host, "WRITE SCATTERED takes LBAs and tags from its descriptors") {
  const std::size_t size = GENERATE(16U, 32U);
  const bool counts_descriptors = GENERATE(true, false);
  CAPTURE(size, counts_descriptors);
  discover(size == 32 ? type2 : type1);
  run(mode_sense({control_page({.ato = true})}));
  Payload first(format, size == 32 ? 5000 : 100, 2);
  Payload second(format, size == 32 ? 6000 : 9000, 3);
  run(write_scattered(size, first, second, counts_descriptors));
  CHECK(outcome(result()) == "5 intervals");
  CHECK(result().last().name == "WRITE SCATTERED (" + std::to_string(size) + ")");

  run(write_scattered(size, first.flip_bit(1), second.set_ref_tag(1, 7).set_app_tag(2, 0x0100),
                      counts_descriptors));
  CHECK(findings(result()) ==
        std::string("guard write 101; ref_tag write 9001") + (size == 32 ? "; app_tag write 9002" : ""));
}

TEST_CASE_METHOD(Disk, "WRITE SCATTERED whose descriptors were lost is unverified") {
  const Exchange exchange = write_scattered(16, blocks(100, 10), blocks(9000, 10), true);
  run(exchange);
  Packet& list = wire.packets[index_of(wire.packets, slice(exchange.data_out, 32, 44))];
  list = snapped({list}, 104).at(0);
  const Recording recording = result();
  CHECK(findings(recording) == "none");
  CHECK(recording.totals.unverified > 0);
}

TEST_CASE_METHOD(Disk, "XORed data has guard notes only") {
  static const std::vector<Row> table{{"XDREAD (10)", 10, 0x52, Moves::in},
                                      {"XDREAD (32)", 32, 0x03, Moves::in},
                                      {"XPWRITE (10)", 10, 0x51},
                                      {"XPWRITE (32)", 32, 0x06}};
  const Row& row = each_of(table);
  CAPTURE(row.name);
  Exchange exchange{xor_cdb(row.size, row.code, 0, xorpinfo)};
  Buffer& data = row.moves == Moves::in ? exchange.data_in : exchange.data_out;
  data = xored().bytes();
  run(exchange);
  CHECK(outcome(result()) == "3 intervals");
  CHECK(result().last().name == row.name);
  data = xored().flip_bit(1).bytes();
  run(exchange);
  CHECK(outcome(result()) ==
        (row.moves == Moves::in ? "6 intervals; guard read 101 note" : "6 intervals; guard write 101 note"));
}

TEST_CASE_METHOD(Disk, "XDREAD without XORPINFO carries no PI") {
  run({.cdb = xor_cdb(10, 0x52, 0, 0), .data_in = xored().user_data()});
  CHECK(outcome(result()) == "0 intervals");
}

TEST_CASE_METHOD(Disk, "XDWRITEREAD is checked in each direction by its own rule") {
  const std::size_t size = GENERATE(10U, 32U);
  CAPTURE(size);
  const unsigned code = size == 10 ? 0x53 : 0x07;
  const Buffer both = xor_cdb(size, code, 1, xorpinfo);
  run({both, blocks(100, 3).bytes(), xored().bytes()});
  CHECK(outcome(result()) == "6 intervals");
  CHECK(result().last().name == "XDWRITEREAD (" + std::to_string(size) + ")");

  run({both, blocks(100, 3).set_ref_tag(2, 7).bytes(), xored().bytes()});
  run({both, blocks(100, 3).bytes(), xored().flip_bit(0).bytes()});
  run({xor_cdb(size, code, 1, 0), blocks(100, 3).bytes(), xored().user_data()});
  run({xor_cdb(size, code, 0, xorpinfo), blocks(100, 3).user_data(), xored().bytes()});
  CHECK(outcome(result()) == "24 intervals; ref_tag write 102; guard read 100 note; accepted_bad_data error");
}

}  // namespace t10pi::test
