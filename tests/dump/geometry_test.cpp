#include "dump/dumps.h"
#include "support/catch.h"

namespace t10pi::test {
namespace {

using report::Verdict;

struct Shape {
  std::uint32_t block_length;
  std::uint16_t metadata_length;
  std::uint8_t guard_bits;
  bool pi_first;
};

struct BuiltDump {
  Buffer interleaved;
  Buffer data;
  Buffer metadata;
};

// As the NVM Command Set specification lays blocks out. Recordings cover the 64-bit guard.
BuiltDump build_dump(const Shape& shape, std::uint64_t first_lba, std::size_t blocks) {
  BuiltDump built;
  const std::size_t tuple_size = shape.guard_bits == 16 ? 8 : 16;
  const std::size_t tuple_at = shape.block_length + (shape.pi_first ? 0 : shape.metadata_length - tuple_size);
  for (std::size_t index = 0; index < blocks; ++index) {
    Buffer block = random_bytes(shape.block_length + shape.metadata_length, index + 1);
    const View covered = View(block).first(tuple_at);
    put(block, tuple_at, Buffer(tuple_size));
    put_be(block, tuple_at, shape.guard_bits / 8,
           shape.guard_bits == 16 ? t10_crc(covered) : crc32c(covered));
    put_be(block, tuple_at + tuple_size - 4, 4, first_lba + index);
    append(built.interleaved, block);
    append(built.data, View(block).first(shape.block_length));
    append(built.metadata, View(block).subspan(shape.block_length));
  }
  return built;
}

const events::Unit& unit_in(const report::CaptureReport& checked) { return checked.units.at(0).unit; }

bool says(const report::CaptureReport& checked, std::string_view words) {
  return checked.error && checked.error->find(words) != std::string::npos;
}

}  // namespace

TEST_CASE("The layout and the first LBA are inferred, with the PI between the blocks or apart") {
  const Shape shape = GENERATE(Shape{512, 8, 16, false}, Shape{512, 16, 16, false}, Shape{512, 64, 16, true},
                               Shape{2048, 8, 16, false}, Shape{4096, 16, 32, false},
                               Shape{4096, 128, 32, true}, Shape{4096, 16, 16, true});
  const std::size_t blocks = GENERATE(1U, 8U);
  const BuiltDump built = build_dump(shape, 70000, blocks);
  for (const report::CaptureReport& checked :
       {check_dump(built.interleaved), check_dump(built.data, {.pi = built.metadata})}) {
    CAPTURE(shape.block_length, shape.metadata_length, blocks, checked.error.value_or(""));
    REQUIRE(checked.judgement.verdict == Verdict::pass);
    CHECK(checked.totals.verified() == blocks);
    const events::Unit& unit = unit_in(checked);
    CHECK(unit.block_length == shape.block_length);
    CHECK(unit.metadata_length == shape.metadata_length);
    CHECK(unit.guard_bits == shape.guard_bits);
    CHECK(unit.pi_first == shape.pi_first);
    CHECK(unit.first_lba == 70000U);
    CHECK(unit.source == events::Source::inferred);
  }
}

TEST_CASE("The search goes on past blocks that were never written") {
  const report::CaptureReport checked =
      check_dump(join({unwritten_blocks(7000), Payload({}, 7100, 3).flip_bit(1).bytes()}));
  CHECK(findings_in(checked) == std::vector<std::string>{"guard 7101 bit_flip"});
  CHECK(checked.totals.escaped == 7000);
}

TEST_CASE("A dump that was never written is no pass") {
  const report::CaptureReport checked = check_dump(unwritten_blocks(64));
  CHECK(checked.judgement.verdict == Verdict::inconclusive);
  CHECK(checked.judgement.reason == "all_escaped");
  CHECK(checked.totals.escaped == 64);
}

TEST_CASE("The tags give the layout when every guard is wrong") {
  Payload blocks({}, 300, 20);
  for (std::size_t index = 0; index < 20; ++index) blocks.set_guard(index, ip_checksum(blocks.data(index)));
  const report::CaptureReport checked = check_dump(blocks.bytes());
  REQUIRE(checked.causes.size() == 1);
  CHECK(checked.causes[0].name == "ip_checksum");
  CHECK(checked.causes[0].findings == 20);
  CHECK(unit_in(checked).first_lba == 300U);
}

TEST_CASE("A bad first block does not set the first LBA") {
  CHECK(findings_in(check_dump(Payload({}, 300, 6).set_ref_tag(0, 9).bytes())) ==
        std::vector<std::string>{"ref_tag 300 unknown"});
}

TEST_CASE("Tags that are no LBAs are not held against the dump, and it says so") {
  const bool constant = GENERATE(true, false);
  Payload blocks({}, 0, 12);
  Random random(1);
  for (std::size_t index = 0; index < 12; ++index)
    blocks.set_ref_tag(index, constant ? 0xFFFFFFFF : random.next() >> 32U);
  const report::CaptureReport checked = check_dump(blocks.bytes());
  CHECK(checked.judgement.verdict == Verdict::pass);
  CHECK(checked.warning_count(WarningKind::unchecked_tags) == 1);
  CHECK(check_dump(blocks.bytes(), {.format = {.type = pi::ProtectionType::type3}}).warnings.empty());
  CHECK(check_dump(blocks.bytes(), {.format = {.type = pi::ProtectionType::type1}, .first_lba = 50})
            .totals.errors == 12);
}

TEST_CASE("Zeros pass only with a warning that their tags were not checked") {
  const Buffer zeros(4 * 520);
  CHECK(check_dump(zeros, {.format = {.block_length = 512}}).warning_count(WarningKind::unchecked_tags) == 1);
  CHECK(check_dump(zeros, {.format = {.block_length = 512}, .first_lba = 9}).totals.errors == 4);
}

TEST_CASE("Tags that start afresh leave the first LBA open") {
  const Buffer bytes = join({Payload({}, 100, 8).bytes(), Payload({}, 900, 8, 2).bytes()});
  CHECK(says(check_dump(bytes), "the first LBA is ambiguous"));
  CHECK(check_dump(bytes, {.first_lba = 100}).totals.errors == 8);
}

TEST_CASE("A storage tag is not taken for a part of the LBA") {
  BuiltDump built = build_dump({4096, 16, 32, false}, 700, 4);
  for (std::size_t index = 0; index < 4; ++index) put_be(built.metadata, index * 16 + 6, 4, 0xCAFEF00D);
  for (const std::optional<std::uint64_t> first_lba : {std::optional<std::uint64_t>(), {700}}) {
    const report::CaptureReport checked =
        check_dump(built.data, {.first_lba = first_lba, .pi = built.metadata});
    CHECK(checked.judgement.verdict == Verdict::pass);
    CHECK(unit_in(checked).first_lba == 700U);
  }
}

TEST_CASE("Options win over what the blocks show") {
  const Payload blocks({}, 100, 8);
  const report::CaptureReport shifted = check_dump(blocks.bytes(), {.first_lba = 2148});
  REQUIRE(shifted.causes.size() == 1);
  CHECK(shifted.causes[0].name == "constant_offset");

  const report::CaptureReport reshaped =
      check_dump(blocks.bytes(), {.format = {.block_length = 1024, .metadata_length = 16, .guard_bits = 16}});
  CHECK(reshaped.judgement.verdict == Verdict::fail);
  CHECK(reshaped.warning_count(WarningKind::format_conflict) == 1);
}

TEST_CASE("Blocks of several intervals, or of an odd length, need their options") {
  const Format format = GENERATE(Format{2, 4096, 8}, Format{2, 520, 1});
  const report::CaptureReport checked = check_dump(
      Payload(format, 64, 3).flip_bit(format.intervals_per_block).bytes(),
      {.format = {.block_length = format.block_length, .intervals_per_block = format.intervals_per_block}});
  CHECK(findings_in(checked) == std::vector<std::string>{"guard 65 bit_flip"});
}

TEST_CASE("A wrong size is an error that names it, after the whole blocks were checked") {
  const BuiltDump built = build_dump({512, 8, 16, false}, 0, 10);
  const report::CaptureReport cut = check_dump(slice(built.interleaved, 0, 9 * 520 + 100));
  CHECK(says(cut, "no multiple of 520"));
  CHECK(cut.totals.verified() == 9);
  CHECK(says(check_dump(built.data, {.pi = slice(built.metadata, 0, 72)}), "too short"));
  CHECK(says(check_dump(slice(built.data, 0, 9 * 512), {.pi = built.metadata}), "too long"));
  CHECK(says(check_dump(random_bytes(65536, 5), {.pi = built.metadata}), "belong together"));
  CHECK(says(check_dump({}), "it is empty"));
}

TEST_CASE("Bytes without PI get no verdict") {
  const Buffer bytes =
      GENERATE(random_bytes(52000, 1), Buffer(52000), Buffer(51000, 0xA5), Payload({}, 0, 65).user_data());
  CHECK(says(check_dump(bytes), "no protection information"));
}

TEST_CASE("A layout that only the missing guards could settle is called ambiguous") {
  BuiltDump built = build_dump({512, 16, 16, false}, 0, 8);
  for (std::size_t index = 0; index < 8; ++index) put(built.metadata, index * 16, Buffer(12));
  CHECK(says(check_dump(built.data, {.pi = built.metadata}), "the layout is ambiguous"));
}

TEST_CASE("A block that starts like a compressed file is a block") {
  Buffer data = random_bytes(512, 1);
  put(data, 0, GENERATE(ascii("\x1f\x8b\x08"), ascii("PK\x03\x04")));
  CHECK(check_dump(Payload({}, 0, 4).set_data(0, data).bytes()).judgement.verdict == Verdict::pass);
}

}  // namespace t10pi::test
