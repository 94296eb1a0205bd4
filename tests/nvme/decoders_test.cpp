#include <algorithm>

#include "nvme/block_command.h"
#include "nvme/identify.h"
#include "nvme/opcode.h"
#include "nvme/ranges.h"
#include "nvme/status.h"
#include "support/catch.h"
#include "support/nvme/commands.h"

namespace t10pi::nvme {
namespace {

using test::NvmeCommand;
using test::NvmeFormat;

Entry entry_of(const NvmeCommand& command) {
  Entry entry;
  std::ranges::copy(command.entry, entry.bytes.begin());
  return entry;
}

}  // namespace

TEST_CASE("an NVMe opcode is named by the queue that it came on") {
  CHECK(find_opcode(entry_of(NvmeCommand(0x02, 1)), false).name == "Read");
  CHECK(find_opcode(entry_of(NvmeCommand(0x02, 1)), true).name == "Get Log Page");
  CHECK(find_opcode(entry_of(NvmeCommand(0x7F, 4)), true).name == "Property Get");
  CHECK(find_opcode(entry_of(NvmeCommand(0x7F, 1)), false).topic == Topic::connect);
  const Opcode unknown = find_opcode(entry_of(NvmeCommand(0xC1, 1)), true);
  CHECK(unknown.name == "admin opcode C1h");
  CHECK(unknown.reach == Reach::all_contents);
}

TEST_CASE("the fields of an NVMe block command are read") {
  NvmeCommand compare = test::nvme_range(0x05, 0x123456789A, 65536).with_prinfo(0x29000000);
  compare.dword(2, 0xFFFF0123).dword(3, 0x456789AB).dword(14, 0xCDEF1357).dword(15, 0x0FF001B0);
  const block::Request request = decode_block_command(entry_of(compare), 0, {}).value();
  CHECK(request.name == "Compare");
  CHECK(request.lba.value == 0x123456789A);
  CHECK(request.out.blocks == 65536);
  CHECK(prinfo_of(entry_of(compare)) == 0xA);
  CHECK((request.duties.app_tag == pi::Duty::must && request.duties.storage_tag == pi::Duty::must));
  CHECK((request.duties.guard == pi::Duty::waived && request.duties.ref_tag == pi::Duty::waived));
  CHECK_FALSE(request.changes_medium());
  const block::Tags tags = request.tags.value();
  CHECK(tags.initial.high == 0x0123);
  CHECK(tags.initial.low == 0x456789ABCDEF1357);
  CHECK(tags.app_tag == 0x01B0);
  CHECK(tags.app_tag_mask == 0x0FF0);
  CHECK_FALSE(decode_block_command(entry_of(NvmeCommand(0x00, 1)), 0, {}));
  CHECK_FALSE(decode_block_command(entry_of(NvmeCommand(0x08, 1).dword(12, 1U << 23U)), 0, {}));
}

TEST_CASE("whether PI travels follows from PRACT, the transfer and the format") {
  const auto travels = [](std::uint8_t opcode, std::uint32_t bits, std::uint64_t wire_block,
                          const pi::Format& known) {
    return decode_block_command(entry_of(test::nvme_range(opcode, 0, 4).with_prinfo(bits)), 4 * wire_block,
                                known)
        .value()
        .carries_pi();
  };
  using test::prinfo::guard;
  using test::prinfo::pract;
  CHECK(travels(0x01, 0, 520, {}));
  CHECK(travels(0x01, guard, 512, {}));
  CHECK_FALSE(travels(0x01, 0, 512, {}));
  CHECK_FALSE(travels(0x01, guard, 520, {.type = pi::ProtectionType::none}));
  CHECK_FALSE(travels(0x0C, guard, 0, {}));
  CHECK_FALSE(travels(0x01, pract | guard, 528, {}));
  CHECK_FALSE(travels(0x02, pract | guard, 512, {}));
  CHECK_FALSE(travels(0x02, pract | guard, 520, {}));
  CHECK(travels(0x02, pract | guard, 528, {}));
  CHECK_FALSE(travels(0x02, pract | guard, 528, {.guard_bits = 64}));
}

TEST_CASE("Identify gives the format in use, also past the sixteenth") {
  std::vector<NvmeFormat> formats(40);
  formats[1] = {.block_length = 0, .metadata_length = 0};
  formats[37] = {2, 4096, 64, 32, true, 20, 0xFFFF0};
  const auto basic = decode_namespace(test::identify_namespace(formats, 37, 0xAB).in).value();
  CHECK(basic.selection == Selection{37, pi::ProtectionType::type2, true});
  CHECK(basic.formats.at(37) == LbaFormat{4096, 64});
  CHECK_FALSE(basic.formats.at(1));
  CHECK(basic.identifier == "eui.000000000000000000000000000000ab");

  const auto extended = decode_nvm_namespace(test::identify_nvm_namespace(formats, 37).in).value();
  CHECK(extended.formats.at(37) == PiFormat{32, 20});
  CHECK(extended.formats.at(0) == PiFormat{16, 0});
  CHECK(extended.storage_tag_mask == 0xFFFF0);
  CHECK(decode_format_nvm(entry_of(test::format_nvm(formats[37], 37))) == basic.selection);
}

TEST_CASE("a qualified guard format is followed, and an illegal one is left out") {
  test::Buffer data(24);
  test::put(data, 12, test::little_endian(4, 2U << 9U | 3U << 7U | 48U));
  test::put(data, 16, test::little_endian(4, 1U << 7U | 8U));
  test::put(data, 20, test::little_endian(4, 5U << 9U | 3U << 7U));
  CHECK(decode_nvm_namespace(data).value().formats ==
        std::vector<std::optional<PiFormat>>{PiFormat{64, 48}, std::nullopt, std::nullopt});
}

TEST_CASE("Identify data that is inactive or cut short gives only what it holds") {
  CHECK_FALSE(decode_namespace(test::Buffer(4096)));
  const test::Buffer data = test::identify_namespace({{}, {}}).in;
  CHECK_FALSE(decode_namespace(Bytes(data).first(127)));
  CHECK(decode_namespace(Bytes(data).first(135)).value().formats.size() == 1);
  CHECK_FALSE(decode_nvm_namespace(Bytes(data).first(11)));
  CHECK_FALSE(decode_format_scope(Bytes(data).first(524)));
}

TEST_CASE("namespace descriptors give an identifier and the command set") {
  const test::Buffer uuid = test::join({test::Buffer{3, 16, 0, 0}, test::Buffer(16, 0x11)});
  const test::Buffer eui = test::join({test::Buffer{1, 8, 0, 0}, test::Buffer(8, 0x22)});
  CHECK(decode_descriptors(uuid).identifier == "uuid." + std::string(32, '1'));
  CHECK(decode_descriptors(test::join({uuid, eui})).identifier == "eui." + std::string(16, '2'));
  CHECK(decode_descriptors(Bytes(uuid).first(19)).identifier.empty());
  CHECK(decode_descriptors(test::Buffer{4, 1, 0, 0, 2}).has_blocks);
  CHECK_FALSE(decode_descriptors(test::Buffer{4, 1, 0, 0, 1}).has_blocks);
}

TEST_CASE("Dataset Management and Copy name the blocks that they change") {
  NvmeCommand trim = test::nvme_deallocate(~std::uint64_t{0} - 2, 8);
  CHECK(deallocated_ranges(entry_of(trim), trim.out) ==
        std::vector<Range>{{~std::uint64_t{0} - 2, ~std::uint64_t{0}}});
  CHECK_FALSE(deallocated_ranges(entry_of(trim.dword(10, 1)), trim.out));
  CHECK(deallocated_ranges(entry_of(trim.dword(11, 3)), {}).value().empty());

  NvmeCommand copy = test::nvme_copy(10, 500, 4);
  CHECK(copy_destination(entry_of(copy), copy.out) == Range{500, 504});
  const test::Buffer wide = test::join({copy.out, test::Buffer(8), copy.out, test::Buffer(8)});
  CHECK(copy_destination(entry_of(copy.dword(12, 0x101)), wide) == Range{500, 508});
  CHECK_FALSE(copy_destination(entry_of(copy), Bytes(wide).first(79)));
  CHECK_FALSE(copy_destination(entry_of(copy.dword(12, 0x400)), wide));
}

TEST_CASE("NVMe statuses are named and sorted") {
  CHECK(describe_status(0) == "Success");
  CHECK(describe_status(0x288) == "2/88h End-to-end Storage Tag Check Error");
  CHECK(describe_status(0x7C0) == "7/C0h");
  CHECK(reply_of(0).succeeded());
  CHECK(reply_of(0x284).complaint.value().about == block::Complaint::About::ref_tag);
  CHECK_FALSE(reply_of(0x285).complaint);
  CHECK_FALSE(reply_of(0x182).complaint);
  CHECK(reply_of(0x181).refused());
  CHECK(reply_of(0x282).ending == block::Ending::failed);
  CHECK(reply_of(0x7C0).ending == block::Ending::failed);
}

}  // namespace t10pi::nvme
