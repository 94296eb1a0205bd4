#include "support/fixtures.h"

// How a unit's format is learned, changed, overridden and shared between paths.
namespace t10pi::test {
namespace {

constexpr Format four_kib{2, 4096, 8};

struct Reformatted : Disk {
  Reformatted() { read(100, blocks(100, 1)); }

  // Reads blocks in `now`, one of them with a flipped bit, which must be all that is found.
  Recording read_as(Format now) {
    format = now;
    read(200, Payload(now, now.type == 3 ? 0xABCD0000 : 200, 8).flip_bit(0));
    Recording recording = result();
    CHECK(findings(recording) == "guard read 200");
    CHECK(verdicts(recording) == "none");
    CHECK(recording.totals.unverified == 0);
    return recording;
  }
};

struct TwoPaths : Host {
  void name_units(std::uint64_t first, std::uint64_t second) const {
    run(identification(first, 0x5000000000000001));
    other->run(identification(second, 0x5000000000000002).on_lun(3));
  }
  void run_on_other(const Exchange& exchange) const { other->run(exchange.on_lun(3)); }

  std::unique_ptr<Session> other = open_session(wire, transport, 1);
};

constexpr std::uint64_t naa = 0x5001405000000001;

}  // namespace

TEST_CASE_METHOD(Host, "READ CAPACITY (16) alone gives the format") {
  format = GENERATE(type1, type3, four_kib);
  run(read_capacity_16(format, 14));
  const FrameNumber frame = wire.packets.size();
  read(100, blocks(100, 1));
  const events::Unit unit = result().units.at(0);
  CHECK(static_cast<unsigned>(unit.type.value()) == format.type);
  CHECK(unit.block_length.value() == format.block_length);
  CHECK(unit.intervals_per_block.value() == format.intervals_per_block);
  CHECK(name(unit.source) == "observed");
  CHECK(unit.learned_in + 1 >= frame);
}

TEST_CASE_METHOD(Host, "a unit that supports PI but is not formatted for it is no error") {
  discover(no_pi);
  write(100, blocks(100, 2), 0);
  const Recording recording = result();
  CHECK(units(recording) == "type 0 512/0 observed");
  CHECK(recording.devices.at(0).supports_pi.value());
  CHECK(outcome(recording) == "0 intervals");
  CHECK(warnings(recording) == "none");
}

TEST_CASE_METHOD(Disk, "a format that carried no I/O is listed all the same") {
  CHECK(units(result()) == "type 1 512/1 observed");
}

TEST_CASE_METHOD(Host, "a reply that is cut short says only what its bytes say") {
  const std::size_t length = GENERATE(8U, 12U, 13U);
  CAPTURE(length);
  format = four_kib;
  run(read_capacity_16(format, length));
  read(100, blocks(100, 2).flip_bit(9));
  CHECK(outcome(result()) == "16 intervals; guard read 101.1");
}

TEST_CASE_METHOD(Reformatted, "a short or failed reply does not undo what is known") {
  run(read_capacity_16(type1, 12));
  run(read_capacity_10(512));
  run(read_capacity_16(no_pi).ending({0x02, 0x04, 0x01}));
  CHECK(units(read_as(type1)) == "type 1 512/1 observed");
}

TEST_CASE_METHOD(Reformatted, "a later READ CAPACITY (16) replaces the format") {
  run(read_capacity_16(four_kib));
  CHECK(units(read_as(four_kib)) == "type 1 512/1 observed; type 2 4096/8 observed");
}

TEST_CASE_METHOD(Reformatted, "FORMAT UNIT sets the type, with either header") {
  const Format next = GENERATE(type2, type3);
  run(format_unit(next, GENERATE(false, true)));
  CHECK(units(read_as(next)) ==
        "type 1 512/1 observed; type " + std::to_string(next.type) + " 512/1 observed");
}

TEST_CASE_METHOD(Reformatted, "FORMAT UNIT without a parameter list takes the type from its CDB") {
  run({Buffer{0x04, 0xC0, 0, 0, 0, 0}});
  CHECK(units(read_as(type2)) == "type 1 512/1 observed; type 2 512/1 observed");
}

TEST_CASE_METHOD(Reformatted, "FORMAT UNIT can turn protection off") {
  run(format_unit(no_pi));
  read(100, blocks(100, 1), 0);
  CHECK(units(result()) == "type 1 512/1 observed; type 0 512/0 observed");
}

TEST_CASE_METHOD(Reformatted, "a selected block length waits for FORMAT UNIT") {
  const int header = GENERATE(0, 1, 2);
  run(mode_select({.block_length = 4096, .ten_byte = header > 0, .long_lba = header > 1}));
  read(100, blocks(100, 1));
  run(format_unit(four_kib, true));
  CHECK(units(read_as(four_kib)) == "type 1 512/1 observed; type 2 4096/8 observed");
}

TEST_CASE_METHOD(Reformatted, "a failed MODE SELECT changes nothing") {
  run(mode_select({.block_length = 4096}).ending(invalid_parameter));
  run(format_unit(type2));
  CHECK(units(read_as(type2)) == "type 1 512/1 observed; type 2 512/1 observed");
}

TEST_CASE_METHOD(Reformatted, "a refused FORMAT UNIT changes nothing") {
  run(format_unit(type2).ending({0x07, 0x27, 0x00}));
  CHECK(units(read_as(type1)) == "type 1 512/1 observed");
}

TEST_CASE_METHOD(Reformatted, "an immediate format takes effect once it has run") {
  run(format_unit(type2, false, true));
  run(Exchange{bare_cdb(0x00)}.ending({0x02, 0x04, 0x04}));
  run({bare_cdb(0x00)});
  CHECK(units(read_as(type2)) == "type 1 512/1 observed; type 2 512/1 observed");
}

TEST_CASE_METHOD(Reformatted, "an immediate format that fails leaves the format unknown") {
  run(format_unit(type2, false, true));
  run(Exchange{bare_cdb(0x00)}.ending({0x03, 0x31, 0x00}));
  read_as(type1);
}

TEST_CASE_METHOD(Reformatted, "a FORMAT UNIT without status leaves the format unknown") {
  Task task = session->start(format_unit(type3));
  session->send_out(task, task.sent_out, task.left_out());
  session->abort(task);
  read_as(type3);
}

TEST_CASE_METHOD(Reformatted, "a unit attention about capacity, medium or LUNs makes the format unknown") {
  const SenseFields sense =
      GENERATE(SenseFields{0x06, 0x2A, 0x09}, SenseFields{0x06, 0x28, 0x00}, SenseFields{0x06, 0x3F, 0x0E});
  CAPTURE(int{sense.asc});
  run(disk_read(format, 100, blocks(100, 1)).refused(sense));
  read_as(GENERATE(type3, four_kib));
}

TEST_CASE_METHOD(Reformatted, "a format survives a reset") {
  run(Exchange{bare_cdb(0x00)}.ending({0x06, 0x29, 0x00}));
  CHECK(units(read_as(type1)) == "type 1 512/1 observed");
}

TEST_CASE_METHOD(Host, "the user's format is used where the capture does not say") {
  read(100, Payload(format, 7000, 2));
  const Recording recording = result({.all_units = {.type = pi::ProtectionType::type1, .block_length = 512}});
  CHECK(findings(recording) == "ref_tag read 100; ref_tag read 101");
  CHECK(units(recording) == "type 1 512/1 user");
  CHECK(warnings(recording) == "none");
}

TEST_CASE_METHOD(Disk, "the user's format wins over the capture, with a warning") {
  read(100, Payload(format, 7000, 2));
  const Recording recording = result({.all_units = {.type = pi::ProtectionType::type3}});
  CHECK(outcome(recording) == "2 intervals");
  CHECK(units(recording) == "type 3 512/1 user");
  CHECK(warnings(recording) == "format_conflict");
  CHECK(warnings(result({.all_units = {.type = pi::ProtectionType::type1}})) == "none");
}

TEST_CASE_METHOD(Host, "a format for one LUN wins over that for all") {
  read(100, Payload(format, 7000, 1));
  run(disk_read(format, 200, Payload(format, 7000, 1)).on_lun(1));
  const Recording recording = result({.all_units = {.type = pi::ProtectionType::type3, .block_length = 512},
                                      .by_lun = {{1, {.type = pi::ProtectionType::type1}}}});
  CHECK(findings(recording) == "ref_tag read 200");
  CHECK(units(recording) == "type 3 512/1 user; type 1 512/1 user");
}

TEST_CASE_METHOD(TwoPaths, "one unit on two paths is recognised by its designator") {
  name_units(naa, naa);
  discover(type1);
  read(100, blocks(100, 1));
  run_on_other(disk_read(format, 200, Payload(format, 7000, 1)));
  const Recording recording = result();
  CHECK(units(recording) == "type 1 512/1 observed");
  CHECK(findings(recording) == "ref_tag read 200");
  CHECK(recording.devices.at(0).identifier == "naa.5001405000000001");
}

TEST_CASE_METHOD(TwoPaths, "a format change on one path holds for the other") {
  discover(type1);
  test::discover(*other, type1, 3);
  name_units(naa, naa);
  run(format_unit(type3));
  run_on_other(disk_read(type3, 200, Payload(type3, 7000, 2)));
  CHECK(outcome(result()) == "2 intervals");
}

TEST_CASE_METHOD(TwoPaths, "units with different designators stay apart") {
  name_units(naa, naa + 1);
  discover(type1);
  test::discover(*other, type3, 3);
  read(100, blocks(100, 1));
  run_on_other(disk_read(type3, 200, Payload(type3, 7000, 1)));
  CHECK(units(result()) == "type 1 512/1 observed; type 3 512/1 observed");
}

TEST_CASE_METHOD(TwoPaths, "a shared port, device or group designator does not join units") {
  const Exchange page = vpd_page(0x83, join({Buffer{1, 0x13, 0, 8}, be(8, naa), Buffer{1, 0x23, 0, 8},
                                             be(8, naa), Buffer{1, 0x06, 0, 4}, be(4, 1)}));
  run(page);
  run_on_other(page);
  discover(type1);
  test::discover(*other, type3, 3);
  read(100, blocks(100, 1));
  run_on_other(disk_read(type3, 200, Payload(type3, 7000, 1)));
  CHECK(units(result()) == "type 1 512/1 observed; type 3 512/1 observed");
}

TEST_CASE_METHOD(TwoPaths, "a designator that is cut short does not join units") {
  Exchange page = identification(naa);
  page.data_in.resize(page.data_in.size() - 1);
  run(page);
  run_on_other(page);
  discover(type1);
  run_on_other(disk_read(type3, 200, Payload(type3, 7000, 2)));
  CHECK(findings(result()) == "none");
}

TEST_CASE_METHOD(TwoPaths, "a write on one path is remembered for a read on the other") {
  name_units(naa, naa);
  discover(type1);
  write(100, blocks(100, 1, 0));
  run_on_other(disk_write(format, 100, blocks(100, 1, 1)));
  read(100, blocks(100, 1, 1));
  CHECK(verdicts(result()) == "none");
  read(100, blocks(100, 1, 0));
  CHECK(verdicts(result()) == "stale_read error");
}

TEST_CASE_METHOD(TwoPaths, "writes from before two paths were joined cause no false alarm") {
  discover(type1);
  test::discover(*other, type1, 3);
  write(100, blocks(100, 1, 0));
  write(100, blocks(100, 1, 1));
  run_on_other(disk_write(format, 100, blocks(100, 1, 0)));
  name_units(naa, naa);
  read(100, blocks(100, 1, 0));
  CHECK(verdicts(result()) == "none");
}

TEST_CASE_METHOD(Disk, "sense that REQUEST SENSE fetches counts like any other") {
  const SenseFields sense = GENERATE(SenseFields{0x06, 0x2A, 0x09}, SenseFields{0x03, 0x31, 0x01});
  run({.cdb = {0x03, 0, 0, 0, 18, 0}, .data_in = slice(check_condition(sense).sense, 0, 18)});
  run(disk_read(type3, 100, Payload(type3, 0xABCD0000, 4)));
  CHECK(outcome(result()) == "4 intervals");
}

}  // namespace t10pi::test
