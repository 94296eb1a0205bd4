#include "dump/dumps.h"
#include "support/catch.h"

namespace t10pi::test {
namespace {

using Findings = std::vector<std::string>;

// More than one stretch, of which the first block and those around the border are written.
Buffer long_dump() {
  Buffer bytes = unwritten_blocks(2100);
  put(bytes, 0, Payload({}, 1000, 4).bytes());
  put(bytes, 2044 * 520, Payload({}, 3044, 16, 2).bytes());
  put(bytes, 2050 * 520, slice(bytes, 520, 520));
  return bytes;
}

Buffer tape_dump(Lbp method, std::initializer_list<std::size_t> lengths) {
  Buffer bytes;
  for (const std::size_t length : lengths) append(bytes, tape_block(method, length, bytes.size() + 1));
  return bytes;
}

}  // namespace

TEST_CASE("A block is traced to its place in an earlier stretch") {
  const report::CaptureReport checked = check_dump(long_dump());
  REQUIRE(findings_in(checked) == Findings{"ref_tag 3050 misplaced_block"});
  CHECK(checked.commands[0].findings[0].belongs_to == pi::Lba{1001});
  CHECK(checked.totals.intervals == 2100);
  CHECK(checked.totals.verified() == 20);
}

TEST_CASE("Each long run of failures gets its own cause") {
  Payload blocks({}, 5000, 60);
  for (std::size_t index = 10; index < 20; ++index) blocks.set_ref_tag(index, 5000 + index - 2048);
  for (std::size_t index = 30; index < 40; ++index) blocks.set_guard(index, 0);
  blocks.flip_bit(50);
  const report::CaptureReport checked = check_dump(blocks.bytes());
  const Findings findings = findings_in(checked);
  REQUIRE(findings.size() == 21);
  CHECK(findings[9] == "ref_tag 5019 constant_offset");
  CHECK(findings[10] == "guard 5030 guard_not_generated");
  CHECK(findings[20] == "guard 5050 bit_flip");
  CHECK(checked.totals.verified() == 60);
}

TEST_CASE("Inspecting gives a block's or a stretch's bytes, and the causes of the whole run") {
  const Buffer bytes = long_dump();
  const DumpFile file(bytes);
  const scan::InspectResult block = dump::inspect({file.path()}, {}, {.lba = 3050});
  REQUIRE(block.inspection);
  REQUIRE(block.inspection->intervals.size() == 1);
  CHECK(block.inspection->intervals[0].bytes == slice(bytes, 2050 * 520, 520));
  CHECK(block.inspection->intervals[0].findings.at(0).cause == causes::Cause::misplaced_block);
  CHECK(dump::inspect({file.path()}, {}, {.number = 2}).inspection.value().intervals.size() == 52);
  for (const dump::Choice choice :
       {dump::Choice{.lba = 999}, {.lba = 3100}, {.lba = UINT64_MAX}, {.number = 3}})
    CHECK(dump::inspect({file.path()}, {}, choice).error);
}

TEST_CASE("A run that is stopped is no pass") {
  const DumpFile file(long_dump());
  std::atomic<bool> stop = false;
  report::Collector collector;
  const scan::Outcome outcome =
      dump::run({file.path()}, {}, collector, {&stop, [&](const scan::Progress&) { stop = true; }});
  CHECK(outcome.totals.intervals == 2048);
  CHECK(dump::finish_report(collector, {file.path()}, outcome).judgement.reason == "interrupted");
}

TEST_CASE("Tape blocks give their method and length") {
  const Lbp method = GENERATE(Lbp::crc32c, Lbp::rs_crc);
  const std::size_t size = GENERATE(1028U, 777U);
  Buffer bytes = tape_dump(method, {size, size, size, size, 100});
  bytes[2 * size + 50] ^= 4U;
  const report::CaptureReport checked = check_dump(bytes);
  CAPTURE(checked.error.value_or(""));
  REQUIRE(checked.totals.verified() == 5);
  CHECK(checked.units.at(0).unit.tape_method ==
        (method == Lbp::crc32c ? pi::TapeMethod::crc32c : pi::TapeMethod::rs_crc));
  CHECK(checked.units.at(0).unit.block_length == size - 4);
  CHECK(findings_in(checked) == Findings{"block_crc 2 bit_flip"});
}

TEST_CASE("Tape blocks of the other method are told as that") {
  const report::CaptureReport checked =
      check_dump(tape_dump(Lbp::crc32c, {516, 516}),
                 {.format = {.block_length = 512, .tape_method = pi::TapeMethod::rs_crc}});
  CHECK(findings_in(checked) == Findings{"block_crc 0 other_tape_method", "block_crc 1 other_tape_method"});
}

TEST_CASE("Tape blocks of several lengths, or cut short, are trouble and not findings") {
  const Buffer bytes = GENERATE(tape_dump(Lbp::crc32c, {516, 300, 900, 700}),
                                slice(tape_dump(Lbp::crc32c, {516, 516, 516}), 0, 1400));
  const report::CaptureReport checked = check_dump(bytes);
  CHECK(checked.judgement.verdict == report::Verdict::error);
  CHECK(checked.totals.errors == 0);
}

}  // namespace t10pi::test
