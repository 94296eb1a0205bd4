#include "support/fixtures.h"

// Layouts, protect codes, escapes and tags.
namespace t10pi::test {
namespace {

struct TaggedDisk : Host {
  TaggedDisk() { discover(type2); }
  void set_ato(bool ato) const { run(mode_sense({control_page({.ato = ato})})); }
  void read_expecting(std::uint16_t app_tag, std::uint16_t mask, const Payload& payload) const {
    run({.cdb =
             read_cdb(32, {.lba = 100, .blocks = payload.blocks(), .app_tag = app_tag, .app_tag_mask = mask}),
         .data_in = payload.bytes()});
  }
};

}  // namespace

TEST_CASE_METHOD(Host, "every legal layout is checked interval by interval") {
  static const std::vector<Format> layouts{{1, 512, 1},   {1, 520, 1},  {1, 4096, 1}, {1, 4160, 1},
                                           {1, 65536, 1}, {2, 4096, 1}, {2, 4096, 8}, {2, 4160, 8},
                                           {2, 512, 256}, {3, 528, 1},  {3, 8192, 2}};
  discover(each_of(layouts));
  CAPTURE(format.type, format.block_length, format.intervals_per_block);
  const std::size_t last = 3 * format.intervals_per_block - 1;
  const Payload payload = blocks(100, 3).flip_bit(last, 1, 7);
  write(200, blocks(200, 3));
  read(100, payload);
  const Recording recording = result();
  CHECK(recording.totals.intervals == 6 * format.intervals_per_block);
  REQUIRE(recording.findings().size() == 1);
  const events::Finding finding = recording.findings()[0];
  CHECK(finding.lba.value == 102);
  CHECK(finding.interval == format.intervals_per_block - 1);
  CHECK(finding.index == last);
  CHECK(finding.expected == t10_crc(payload.data(last)));
  CHECK(finding.actual == payload.guard(last));
}

TEST_CASE_METHOD(TaggedDisk, "a check that the protect code waives gives a note") {
  struct Row {
    unsigned protect;
    const char* read;
    const char* write;
  };
  static const std::vector<Row> table{
      {1, "guard read 100; app_tag read 101; ref_tag read 102",
       "guard write 100; app_tag write 101; ref_tag write 102"},
      {2, "guard read 100 note; app_tag read 101; ref_tag read 102",
       "guard write 100 note; app_tag write 101; ref_tag write 102"},
      {3, "guard read 100 note; app_tag read 101 note; ref_tag read 102 note",
       "guard write 100 note; app_tag write 101 note; ref_tag write 102 note"},
      {4, "guard read 100; app_tag read 101 note; ref_tag read 102 note",
       "guard write 100; app_tag write 101 note; ref_tag write 102 note"},
      {5, "guard read 100; app_tag read 101; ref_tag read 102",
       "guard write 100; app_tag write 101; ref_tag write 102"},
  };
  const Row& row = each_of(table);
  CAPTURE(row.protect);
  set_ato(true);
  const BlockFields fields{.lba = 100, .blocks = 3, .protect = row.protect, .app_tag_mask = 0xFFFF};
  const Buffer data = blocks(100, 3).flip_bit(0).set_app_tag(1, 5).set_ref_tag(2, 7).bytes();
  run({.cdb = read_cdb(32, fields), .data_in = data});
  run({.cdb = write_cdb(32, fields), .data_out = data});
  CHECK(findings(result()) == std::string(row.read) + "; " + row.write);
}

TEST_CASE_METHOD(Disk, "protect code 0 moves user data alone") {
  write(100, blocks(100, 65), 0);
  read(100, blocks(100, 65), 0);
  const Recording recording = result();
  CHECK(outcome(recording) == "0 intervals");
  CHECK(recording.totals.unprotected_commands == 2);
  CHECK(name(recording.last().result) == "no_pi");
}

TEST_CASE_METHOD(Disk, "every failing field of an interval is a finding") {
  read(100, blocks(100, 2).flip_bit(1).set_ref_tag(1, 7));
  CHECK(findings(result()) == "guard read 101; ref_tag read 101");
  CHECK(result().totals.errors == 2);
}

TEST_CASE_METHOD(Host, "application tag FFFFh escapes types 1 and 2, one interval at a time") {
  discover(GENERATE(Format{1, 512, 1}, Format{2, 1024, 2}));
  const std::size_t count = 4 / format.intervals_per_block;
  const Payload payload =
      blocks(100, count).set_tuple(1, 0x0BADFFFF00000BAD).set_tuple(2, 0xFFFFFFFFFFFFFFFF);
  read(100, payload);
  write(100, payload);
  CHECK(outcome(result()) == "8 intervals, 4 escaped");
}

TEST_CASE_METHOD(Disk, "an application tag next to the escape value does not escape") {
  read(100, blocks(100, 2).set_tuple(0, 0x0BADFFFE00000064).set_tuple(1, 0x0BAD7FFF00000065));
  CHECK(outcome(result()) == "2 intervals; guard read 100; guard read 101");
}

TEST_CASE_METHOD(Host, "type 3 escapes only with both tags all ones") {
  discover(type3);
  read(100, blocks(100, 3)
                .set_tuple(0, 0x0BADFFFFFFFFFFFF)
                .set_tuple(1, 0x0BADFFFF00000065)
                .set_tuple(2, 0x0BAD0000FFFFFFFF));
  CHECK(outcome(result()) == "3 intervals, 1 escaped; guard read 101; guard read 102");
}

TEST_CASE_METHOD(Host, "type 3 reference tags are not compared") {
  discover(type3);
  write(100, Payload(format, 0xABCDEF, 3).set_ref_tag(1, 0));
  CHECK(outcome(result()) == "3 intervals");
}

TEST_CASE_METHOD(Disk, "type 1 tags are the low half of the LBA, and wrap") {
  read(0x2FFFFFFFE, blocks(0x2FFFFFFFE, 4).set_ref_tag(3, 2));
  const events::Finding finding = result().findings().at(0);
  CHECK(findings(result()) == "ref_tag read 12884901889");
  CHECK(finding.expected == 1);
  CHECK(finding.actual == 2);
}

TEST_CASE_METHOD(Host, "type 2 tags count intervals from the CDB's tag, and wrap") {
  discover({2, 4096, 8});
  run({.cdb = read_cdb(32, {.lba = 100, .blocks = 2, .ref_tag = 0xFFFFFFFA}),
       .data_in = Payload(format, 0xFFFFFFFA, 2).bytes()});
  CHECK(outcome(result()) == "16 intervals");
  CHECK(result().last().tags.value().initial_ref_tag == 0xFFFFFFFA);
}

TEST_CASE_METHOD(TaggedDisk, "only the bits of the mask are compared") {
  set_ato(true);
  read_expecting(0x12AB, 0xFF01,
                 blocks(100, 3).set_app_tag(0, 0x1255).set_app_tag(1, 0x13AB).set_app_tag(2, 0x12AA));
  CHECK(findings(result()) == "app_tag read 101; app_tag read 102");
}

TEST_CASE_METHOD(TaggedDisk, "the application tag is not compared when ATO is 0") {
  set_ato(false);
  read_expecting(0x1234, 0xFFFF, blocks(100, 3));
  CHECK(outcome(result()) == "3 intervals");
  CHECK(warnings(result()) == "none");
}

TEST_CASE_METHOD(TaggedDisk, "with ATO unknown, tags that differ are a warning, and the user can settle it") {
  read_expecting(0x1234, 0xFFFF, blocks(100, 1).set_app_tags(0x1234));
  CHECK(warnings(result()) == "none");
  read_expecting(0x1234, 0xFFFF, blocks(100, 1));
  CHECK(outcome(result()) == "2 intervals");
  CHECK(warnings(result()) == "unchecked_tags");
  CHECK(findings(result({.all_units = {.ato = true}})) == "app_tag read 100");
}

TEST_CASE_METHOD(TaggedDisk, "ATO is read from every form of mode data") {
  const bool selected = GENERATE(false, true);
  const int header = GENERATE(0, 1, 2);
  CAPTURE(selected, header);
  // The caching page comes first.
  const ModeData data{join({Buffer{0x08, 18}, Buffer(18), control_page({.ato = true})}), 512, header > 0,
                      header > 1};
  run(selected ? mode_select(data) : mode_sense(data));
  read_expecting(0x1234, 0xFFFF, blocks(100, 1));
  CHECK(findings(result()) == "app_tag read 100");
}

TEST_CASE_METHOD(TaggedDisk, "mode data that is not the current state is ignored") {
  set_ato(false);
  const Buffer page = control_page({.ato = true});
  for (const unsigned page_control : {1U, 2U, 3U})
    run(mode_sense({.pages = page, .page_control = page_control}));
  run(mode_select({page}).ending(invalid_parameter));
  read_expecting(0x1234, 0xFFFF, blocks(100, 1));
  CHECK(findings(result()) == "none");
}

TEST_CASE_METHOD(TaggedDisk, "a unit attention about mode pages makes ATO unknown") {
  set_ato(true);
  run(Exchange{bare_cdb(0x00)}.ending(
      GENERATE(SenseFields{0x06, 0x2A, 0x01}, SenseFields{0x06, 0x29, 0x00})));
  read_expecting(0x1234, 0xFFFF, blocks(100, 1));
  CHECK(findings(result()) == "none");
  CHECK(units(result()) == "type 2 512/1 observed");
}

TEST_CASE_METHOD(Disk, "the Application Tag page gives the tags only with both ATMPE and ATO") {
  const bool ato = GENERATE(false, true);
  const bool atmpe = GENERATE(false, true);
  CAPTURE(ato, atmpe);
  run(mode_sense({control_page({.ato = ato, .atmpe = atmpe})}));
  run(mode_sense({.pages = application_tag_page({{102, 0x1111}, {1000, 0x2222}}), .ten_byte = true}));
  read(100, blocks(100, 4).set_app_tag(0, 0x1111).set_app_tag(1, 0x2222).set_app_tag(2, 0x2222).set_app_tag(
                3, 0x1111));
  read(5000, blocks(5000, 1));  // Beyond the last range.
  CHECK(findings(result()) == (ato && atmpe ? "app_tag read 101; app_tag read 103" : "none"));
}

TEST_CASE_METHOD(Disk, "DPICZ changes nothing on the wire") {
  run(mode_sense({control_page({.dpicz = true})}));
  read(100, blocks(100, 2), 0);
  read(200, blocks(200, 2).flip_bit(1));
  CHECK(outcome(result()) == "2 intervals; guard read 201");
}

TEST_CASE_METHOD(Disk, "a read is checked although the device says that it does not check") {
  run(extended_inquiry({.guard = false, .app_tag = false, .ref_tag = false}));
  read(100, blocks(100, 2).flip_bit(0).set_ref_tag(1, 7));
  CHECK(outcome(result()) == "2 intervals; guard read 100; ref_tag read 101");
}

TEST_CASE_METHOD(Disk, "filler in a failed read is unverified, but a block that shows its place is checked") {
  Exchange failed = disk_read(format, 100, blocks(100, 4).flip_bit(1)).ending({0x03, 0x11, 0x00});
  put(failed.data_in, 2 * 520, Buffer(2 * 520));
  run(failed);
  CHECK(outcome(result()) == "2 intervals, 2 unverified; guard read 101");
  CHECK(unverified(result().last()) == "read 2+2 failed_read");
}

TEST_CASE_METHOD(Disk, "data beyond a command's blocks is a warning") {
  const unsigned protect = GENERATE(0U, 1U);
  run({.cdb = write_cdb(16, {100, 4, protect}), .data_out = blocks(100, protect == 0 ? 4 : 5).bytes()});
  CHECK(verdicts(result()) == "transfer_length_mismatch warning");
  CHECK(unverified(result().last()) == (protect == 0 ? "none" : "write 4+1 surplus_data"));
}

TEST_CASE_METHOD(Disk, "application tags from a mode page that was not captured are a warning") {
  run(mode_sense({.pages = control_page({.ato = true, .atmpe = true})}));
  read(100, blocks(100, 2));
  CHECK(warnings(result()) == "unchecked_tags");
}

TEST_CASE_METHOD(Host, "an odd block length is illegal, and is still checked") {
  discover({1, 513, 1});
  read(100, blocks(100, 2).flip_bit(1));
  CHECK(outcome(result()) == "2 intervals; guard read 101; illegal_interval error");
}

}  // namespace t10pi::test
