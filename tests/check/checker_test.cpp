#include "check/checker.h"

#include "check/probe.h"
#include "pi/format.h"
#include "support/catch.h"
#include "support/payload.h"

namespace t10pi::check {
namespace {

using test::Buffer;
using test::join;

// Published guards of 4096 bytes of FFh.
constexpr std::uint64_t t10_of_ones = 0x8B5D;
constexpr std::uint64_t crc32c_of_ones = 0x25C1FE13;
constexpr std::uint64_t crc64_of_ones = 0xC0DDBA7302ECA3AC;

Results check_in_pieces(Plan plan, const Buffer& bytes, std::size_t cut, Keep keep = Keep::all) {
  Budget budget(1U << 20U);
  Checker checker(std::move(plan), budget);
  checker.feed(cut, {Bytes(bytes).subspan(cut)});
  checker.feed(0, {Bytes(bytes).first(cut)});
  return checker.finish(keep);
}

Plan type1_plan(std::uint64_t blocks) {
  return {.layout = {512},
          .type = pi::ProtectionType::type1,
          .segments = {{.lba = {100}, .blocks = blocks, .first_ref_tag = 100}}};
}

}  // namespace

TEST_CASE("one checker serves every guard width, however the tuple is cut") {
  struct Row {
    pi::TupleFormat format;
    Buffer tuple;
    std::uint64_t ref_tag;
    std::uint64_t storage_tag;
  };
  const std::vector<Row> table{
      {{8, 16, 8}, join({test::be(2, t10_of_ones), test::be(2, 7), test::be(4, 0xAB123456)}), 0x123456, 0xAB},
      {{16, 32, 32},
       join({test::be(4, crc32c_of_ones), test::be(2, 7), test::be(4, 0xA1B2C3D4),
             test::be(6, 0x112233445566)}),
       0x112233445566,
       0xA1B2C3D4},
      {{16, 64},
       join({test::be(8, crc64_of_ones), test::be(2, 7), test::be(6, 0x800000000001)}),
       0x800000000001,
       0}};
  for (const Row& row : table) {
    const Buffer bytes = join({Buffer(4096, 0xFF), row.tuple});
    Plan plan{.layout = {4096, 1, row.format},
              .segments = {{.blocks = 1,
                            .first_ref_tag = row.ref_tag,
                            .app_tag = {{7, 0xFFFF}},
                            .storage_tag = {row.storage_tag, pi::low_bits(row.format.storage_tag_bits)}}},
              .app_tags = Plan::AppTags::compared};
    for (std::size_t cut = 4095; cut < bytes.size(); ++cut) {
      CAPTURE(int{row.format.guard_bits}, cut);
      const Results results = check_in_pieces(plan, bytes, cut);
      REQUIRE(results.is_whole());
      REQUIRE(results.failures.empty());
    }
    plan.segments[0].first_ref_tag = row.ref_tag + 1;
    CHECK(check_in_pieces(plan, bytes, 1).failures.at(0).wrong.ref_tag);
  }
}

TEST_CASE("the guard covers the metadata ahead of the tuple, and not that behind it") {
  const Buffer tuple = join({test::be(2, t10_of_ones), Buffer(6)});
  const Plan last{.layout = {4088, 1, {.metadata_length = 16}}, .segments = {{.blocks = 1}}};
  CHECK(check_in_pieces(last, join({Buffer(4096, 0xFF), tuple}), 0).failures.empty());
  CHECK(check_in_pieces(last, join({Buffer(4088, 0xFF), Buffer(8), tuple}), 0).failures.size() == 1);
  const Plan first{.layout = {4096, 1, {.metadata_length = 16, .pi_first = true}},
                   .segments = {{.blocks = 1}}};
  CHECK(check_in_pieces(first, join({Buffer(4096, 0xFF), tuple, Buffer(8, 0x5A)}), 0).failures.empty());
}

TEST_CASE("failures that may be another buffer's count as not captured") {
  const Buffer bytes = test::Payload({}, 100, 4).flip_bit(0).set_ref_tag(2, 9).set_ref_tag(3, 9).bytes();
  CHECK(check_in_pieces(type1_plan(4), bytes, bytes.size()).failures.size() == 3);
  const Results proven =
      check_in_pieces(type1_plan(4), bytes, bytes.size(), Keep::up_to_the_last_that_shows_its_origin);
  CHECK(proven.failures.size() == 1);
  CHECK(proven.missing(bytes.size()) == std::vector<Range>{{2, 4}});
  CHECK(check_in_pieces(type1_plan(4), bytes, bytes.size(), Keep::none).intervals.size() == 1);
}

TEST_CASE("a probe picks the layout whose guards verify") {
  const Buffer bytes = test::Payload({2, 4096, 8}, 100, 2).bytes();
  const std::vector<HeldPiece> held{{0, StoredChunk({bytes})}};
  const auto best = best_probe(pi::layouts_for(bytes.size() / 2, {}), {{100}, 2}, held);
  CHECK(best.value().layout == pi::Layout{4096, 8});
  CHECK(best.value().matches == 16);
}

}  // namespace t10pi::check
