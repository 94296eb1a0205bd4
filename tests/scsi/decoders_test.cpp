#include <vector>

#include "scsi/block_command.h"
#include "scsi/format.h"
#include "scsi/parameter_list.h"
#include "scsi/sense.h"
#include "scsi/settings.h"
#include "support/catch.h"

namespace t10pi::scsi {

using Buffer = std::vector<std::uint8_t>;

TEST_CASE("a 32-byte CDB gives its LBA, count and tags, but only when all of it arrived") {
  const Cdb cdb{0x7F, 0, 0, 0, 0,    0,    0,    0x18, 0x00, 0x09, 0x20, 0,    0, 0, 0, 1,
                2,    3, 4, 5, 0xAA, 0xBB, 0xCC, 0xDD, 0x32, 0x00, 0xFF, 0x00, 0, 0, 0, 7};
  const auto command = decode_block_command(cdb, 32);
  REQUIRE(command);
  CHECK(command->name == "READ (32)");
  CHECK(command->lba.value == 0x0102030405);
  CHECK(command->in.blocks == 7);
  CHECK(command->protect == 1);
  CHECK(command->tags->initial.low == 0xAABBCCDD);
  CHECK(command->tags->app_tag == 0x3200);
  CHECK(command->tags->app_tag_mask == 0xFF00);
  CHECK_FALSE(decode_block_command(cdb, 16));
}

TEST_CASE("an operation code is named by the kind of device") {
  CHECK(find_opcode({0x80}, CommandSet::disk).name == "XDWRITE EXTENDED (16)");
  CHECK(find_opcode({0x80}, CommandSet::tape).name == "WRITE FILEMARKS (16)");
  CHECK(find_opcode({0x9E, 0x10}, CommandSet::disk).topic == Topic::read_capacity_16);
  CHECK(find_opcode({0xB8}, CommandSet::any).name == "READ ELEMENT STATUS");
  const Opcode vendors = find_opcode({0xE7}, CommandSet::disk);
  CHECK(vendors.name == "opcode E7h");
  CHECK(vendors.reach == Reach::unit);
}

TEST_CASE("both sense formats give the code and the failing LBA") {
  const Buffer fixed{0xF0, 0, 0x0B, 0, 0, 0x12, 0x34, 10, 0, 0, 0, 0, 0x10, 0x01, 0, 0, 0, 0};
  const Buffer descriptor{0x72, 0x0B, 0x10, 0x01, 0, 0, 0, 12, 0, 10, 0x80, 0, 0, 0, 0, 0, 0, 0, 0x12, 0x34};
  for (const Buffer& data : {fixed, descriptor}) {
    const auto sense = parse_sense(data);
    REQUIRE(sense);
    CHECK(describe(*sense) == "0B/10/01 logical block guard check failed");
    CHECK(sense->information == 0x1234U);
    CHECK_FALSE(parse_sense(Bytes(data).first(6))->information);
  }
  CHECK_FALSE(parse_sense(Buffer(18, 0)));
  CHECK_FALSE(Sense{.key = 3, .asc = 0x10, .ascq = 0}.is_protection_error());
}

TEST_CASE("READ CAPACITY (16) tells as much as its bytes do") {
  const Buffer reply{0, 0, 0, 0, 0, 0, 0xFF, 0xFF, 0, 0, 0x10, 0, 0x03, 0x30};
  const auto format_from = [&](std::size_t size) {
    return format_from_capacity(
        decode_discovery(Topic::read_capacity_16, {0x9E, 0x10}, Bytes(reply).first(size)));
  };
  CHECK(format_from(11).empty());
  CHECK(format_from(12).text() == "type unknown, 4096-byte blocks");
  CHECK(format_from(13).text() == "type 2, 4096-byte blocks");
  CHECK(format_from(14).text() == "type 2, 4096-byte blocks of 8 intervals");
}

TEST_CASE("the Control Data Protection page is not the Control page") {
  const Buffer list{0, 0, 0, 0x10, 0, 0, 0, 0, 0x4A, 0xF0, 0x00, 0x1C, 0x02, 0x84, 0x80, 0};
  const Discovery found = decode_discovery(Topic::mode_select_10, {0x55, 0x10, 0, 0, 0, 0, 0, 0, 16}, list);
  CHECK_FALSE(found.find(FactKind::ato));
  const auto page = BlockProtection::from(found);
  REQUIRE(page);
  CHECK(page->method == pi::TapeMethod::crc32c);
  CHECK(page->applies_to(LbpSwitch::lbp_w));
  CHECK_FALSE(page->applies_to(LbpSwitch::lbp_r));
}

TEST_CASE("an UNMAP list counts only when whole, and its ranges do not wrap") {
  Buffer list{0,    22,   0,    16,   0, 0, 0, 0, 0xFF, 0xFF, 0xFF, 0xFF,
              0xFF, 0xFF, 0xFF, 0xF0, 0, 0, 1, 0, 0,    0,    0,    0};
  const auto ranges = parse_unmap_list(list);
  REQUIRE(ranges);
  REQUIRE(ranges->size() == 1);
  CHECK(ranges->front().lbas().size() == 15);
  list.pop_back();
  CHECK_FALSE(parse_unmap_list(list));
}

TEST_CASE("every kind of fact has its own row") {
  for (const FactInfo& row : all_fact_kinds()) CHECK(info(row.kind).name == row.name);
}

}  // namespace t10pi::scsi
