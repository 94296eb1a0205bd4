#include "support/fixtures.h"

namespace t10pi::test {
namespace {

using Change = std::function<void(Payload&, std::size_t)>;
using Traffic = void (*)(Rig&);
constexpr std::uint64_t base_lba = 70000;

Payload each(Payload payload, const Change& change) {
  for (std::size_t i = 0; i < payload.intervals(); ++i) change(payload, i);
  return payload;
}

void write_each(const Rig& rig, const Change& change) {
  rig.write(base_lba, each(rig.blocks(base_lba, 8), change));
}
void read_each(const Rig& rig, const Change& change) {
  rig.read(base_lba, each(rig.blocks(base_lba, 8), change));
}

void random_tag(Payload& payload, std::size_t i) { payload.set_ref_tag(i, Random(i).next()); }
void random_guard(Payload& payload, std::size_t i) { payload.set_guard(i, Random(i).next()); }

// Other data under the old guard.
void replace_data(Payload& payload, std::size_t i, const Buffer& data) {
  const std::uint16_t guard = payload.guard(i);
  payload.set_data(i, data).set_guard(i, guard);
}
void scramble(Payload& payload, std::size_t i) {
  replace_data(payload, i, random_bytes(payload.data(i).size(), 99 + i));
}
void erase(Payload& payload, std::size_t i) { replace_data(payload, i, Buffer(payload.data(i).size())); }

Payload with_changed_page(const Rig& rig) {
  return each(rig.blocks(base_lba, 32), [](Payload& p, std::size_t i) {
    if (i / 8 == 1) scramble(p, i);
  });
}

void write_after(const Rig& rig, std::uint64_t earlier_lba, std::uint64_t tag_offset) {
  rig.write(earlier_lba, rig.blocks(earlier_lba, 16));
  rig.write(base_lba, Payload(rig.format, base_lba + tag_offset, 8));
}

void write_tape(const Rig& rig, Lbp method, const Buffer& block, bool rejected = false) {
  rig.load_tape(method);
  rig.run(rejected ? tape_write(block).ending(tape_crc_failed) : tape_write(block));
}

const Buffer& tape_data() {
  static const Buffer data = random_bytes(1000, 1);
  return data;
}

struct Signature {
  const char* cause;
  const char* variant;
  std::optional<Format> format;  // Empty for tape.
  Traffic fires;
  Traffic near_miss;  // It also has findings, but of another cause.
};

constexpr Format large{1, 4096, 1};

const std::vector<Signature> tag_signatures{
    {"constant_offset", "", type1, [](Rig& r) { r.write(base_lba, Payload(r.format, base_lba - 63, 9)); },
     [](Rig& r) { r.write(base_lba, Payload(r.format, base_lba - 63, 9).set_ref_tag(4, base_lba + 4)); }},
    {"constant_offset", "a single tag shows no pattern", type1,
     [](Rig& r) { r.read(base_lba, Payload(r.format, base_lba + 2048, 2)); },
     [](Rig& r) { r.read(base_lba, Payload(r.format, base_lba + 2048, 1)); }},
    {"split_io_seed", "", type1, [](Rig& r) { write_after(r, base_lba - 16, 16); },
     [](Rig& r) { write_after(r, base_lba - 500, 16); }},
    {"split_io_seed", "4096-byte blocks", large, [](Rig& r) { write_after(r, base_lba - 16, 7 * 16); },
     [](Rig& r) { write_after(r, base_lba - 16, 5 * 16); }},
    {"sector_units", "", large, [](Rig& r) { r.write(base_lba, Payload(r.format, 8 * base_lba, 8)); },
     [](Rig& r) { r.write(base_lba, Payload(r.format, 8 * base_lba + 1, 8)); }},
    {"sector_units", "every tag", large,
     [](Rig& r) { write_each(r, [](Payload& p, std::size_t i) { p.set_ref_tag(i, 8 * (base_lba + i)); }); },
     [](Rig& r) { r.discover(type1), r.write(base_lba, Payload(r.format, 8 * base_lba, 8)); }},
    {"constant_tag", "", type1,
     [](Rig& r) { write_each(r, [](Payload& p, std::size_t i) { p.set_ref_tag(i, 0xFFFFFFFF); }); },
     [](Rig& r) { write_each(r, random_tag); }},
    {"tag_byte_order", "", type1,
     [](Rig& r) {
       write_each(r, [](Payload& p, std::size_t i) { p.set_ref_tag(i, __builtin_bswap32(p.ref_tag(i))); });
     },
     [](Rig& r) { write_each(r, [](Payload& p, std::size_t i) { p.set_ref_tag(i, p.ref_tag(i) << 16U); }); }},
    {"misplaced_block", "", type1,
     [](Rig& r) {
       r.write(500, r.blocks(500, 4)),
           r.read(base_lba, r.blocks(base_lba, 8).copy_interval(3, r.blocks(500, 4), 2));
     },
     [](Rig& r) {
       r.write(500, r.blocks(500, 4)), r.read(base_lba, r.blocks(base_lba, 8).set_ref_tag(3, 502));
     }},
    {"foreign_tag_scheme", "", type2, [](Rig& r) { read_each(r, random_tag); },
     [](Rig& r) { write_each(r, random_tag); }},
};

const std::vector<Signature> guard_signatures{
    {"bit_flip", "", type1, [](Rig& r) { r.read(base_lba, r.blocks(base_lba, 8).flip_bit(3)); },
     [](Rig& r) { r.read(base_lba, r.blocks(base_lba, 8).flip_bit(3, 511, 0).flip_bit(3, 511, 1)); }},
    {"ip_checksum", "", type1,
     [](Rig& r) { write_each(r, [](Payload& p, std::size_t i) { p.set_guard(i, ip_checksum(p.data(i))); }); },
     [](Rig& r) {
       write_each(r, [](Payload& p, std::size_t i) { p.set_guard(i, ip_checksum(p.data(i)) + 1U); });
     }},
    {"byte_swapped", "", type1,
     [](Rig& r) {
       read_each(r, [](Payload& p, std::size_t i) { p.set_guard(i, __builtin_bswap16(p.guard(i))); });
     },
     [](Rig& r) { read_each(r, random_guard); }},
    {"crc_parameters", "inverted", type1,
     [](Rig& r) { write_each(r, [](Payload& p, std::size_t i) { p.set_guard(i, p.guard(i) ^ 0xFFFFU); }); },
     [](Rig& r) { write_each(r, [](Payload& p, std::size_t i) { p.set_guard(i, p.guard(i) ^ 0xFFF0U); }); }},
    {"crc_parameters", "seeded", type1,
     [](Rig& r) {
       write_each(r, [](Payload& p, std::size_t i) { p.set_guard(i, t10_crc_from(0xFFFF, p.data(i))); });
     },
     [](Rig& r) {
       write_each(r, [](Payload& p, std::size_t i) { p.set_guard(i, t10_crc_from(0x1234, p.data(i))); });
     }},
    {"guard_not_generated", "", type1,
     [](Rig& r) { write_each(r, [](Payload& p, std::size_t i) { p.set_guard(i, 0); }); },
     [](Rig& r) { r.write(base_lba, r.blocks(base_lba, 8).set_guard(3, 0)); }},
    {"shifted_pi", "", type1,
     [](Rig& r) {
       write_each(r, [](Payload& p, std::size_t i) { p.set_guard(i, i < 7 ? p.guard(i + 1) : 0x1234); });
     },
     [](Rig& r) { write_each(r, random_guard); }},
    {"unstable_page", "", type1, [](Rig& r) { r.write(base_lba, with_changed_page(r)); },
     [](Rig& r) { r.read(base_lba, with_changed_page(r)); }},
    {"stale_pi", "", type1,
     [](Rig& r) { r.write(base_lba, r.blocks(base_lba, 8)), r.run(unmap(base_lba, 8)), read_each(r, erase); },
     [](Rig& r) {
       r.write(base_lba, r.blocks(base_lba, 8)), r.run(unmap(base_lba, 8)), read_each(r, scramble);
     }},
    {"changed_at_target", "data", type1,
     [](Rig& r) { r.write(base_lba, r.blocks(base_lba, 8)), read_each(r, scramble); },
     [](Rig& r) { read_each(r, scramble); }},
    {"changed_at_target", "PI", type1,
     [](Rig& r) { r.write(base_lba, r.blocks(base_lba, 8)), read_each(r, random_guard); },
     [](Rig& r) { r.write(base_lba, r.blocks(base_lba, 8)), write_each(r, random_guard); }},
    {"zeroed_pi", "", type1,
     [](Rig& r) { r.read(0, each(r.blocks(0, 8), [](Payload& p, std::size_t i) { p.set_tuple(i, 0); })); },
     [](Rig& r) { read_each(r, [](Payload& p, std::size_t i) { p.set_ref_tag(i, 0); }); }},
    {"wrong_layout", "no tuples at all", type1,
     [](Rig& r) { r.run({.cdb = write_cdb(16, {base_lba, 8}), .data_out = random_bytes(8 * 520, 1)}); },
     [](Rig& r) { write_each(r, random_guard); }},
    {"wrong_layout", "another interval size", large,
     [](Rig& r) {
       r.run({.cdb = write_cdb(16, {base_lba, 4}),
              .data_out = slice(Payload(type1, base_lba, 32).bytes(), 0, 4 * 4104)});
     },
     [](Rig& r) { write_each(r, random_tag); }},
};

const std::vector<Signature> tape_signatures{
    {"byte_swapped",
     "CRC32C",
     {},
     [](Rig& r) { write_tape(r, Lbp::crc32c, join({tape_data(), be(4, crc32c(tape_data()))})); },
     [](Rig& r) { write_tape(r, Lbp::crc32c, tape_data()); }},
    {"byte_swapped",
     "RS-CRC",
     {},
     [](Rig& r) { write_tape(r, Lbp::rs_crc, join({tape_data(), le32(rs_crc(tape_data()))})); },
     [](Rig& r) { write_tape(r, Lbp::rs_crc, tape_data()); }},
    {"crc_parameters",
     "CRC32C",
     {},
     [](Rig& r) { write_tape(r, Lbp::crc32c, join({tape_data(), le32(~crc32c(tape_data()))})); },
     [](Rig& r) { write_tape(r, Lbp::crc32c, join({tape_data(), le32(crc32(tape_data()))})); }},
    {"crc_parameters",
     "CRC32C from 0",
     {},
     [](Rig& r) { write_tape(r, Lbp::crc32c, join({tape_data(), le32(crc32c_from(0, tape_data()))})); },
     [](Rig& r) { write_tape(r, Lbp::crc32c, join({tape_data(), le32(crc32c_from(77, tape_data()))})); }},
    {"crc_parameters",
     "RS-CRC",
     {},
     [](Rig& r) { write_tape(r, Lbp::rs_crc, join({tape_data(), be(4, ~rs_crc(tape_data()))})); },
     [](Rig& r) { write_tape(r, Lbp::rs_crc, tape_data()); }},
    {"other_tape_method",
     "CRC32C sent",
     {},
     [](Rig& r) { write_tape(r, Lbp::rs_crc, tape_block(Lbp::crc32c, 1000), true); },
     [](Rig& r) { write_tape(r, Lbp::rs_crc, tape_data(), true); }},
    {"other_tape_method",
     "RS-CRC sent",
     {},
     [](Rig& r) { write_tape(r, Lbp::crc32c, tape_block(Lbp::rs_crc, 1000), true); },
     [](Rig& r) { write_tape(r, Lbp::crc32c, Buffer(1000), true); }},
    {"missing_crc",
     "",
     {},
     [](Rig& r) { write_tape(r, Lbp::crc32c, random_bytes(1024, 1), true); },
     [](Rig& r) { r.load_tape(Lbp::crc32c), r.run(tape_read(random_bytes(1024, 1))); }},
};

const Signature& each_signature() {
  static const std::vector<Signature> all = [] {
    std::vector<Signature> joined;
    for (const auto* table : {&tag_signatures, &guard_signatures, &tape_signatures})
      joined.insert(joined.end(), table->begin(), table->end());
    return joined;
  }();
  return each_of(all);
}

Recording run_signature(const Signature& signature, Traffic traffic) {
  Rig rig;
  if (signature.format) rig.discover(*signature.format);
  traffic(rig);
  return analyse(rig.wire.packets);
}

}  // namespace

TEST_CASE("each signature fires on its fault") {
  const Signature& signature = each_signature();
  CAPTURE(signature.cause, signature.variant);
  const Recording result = run_signature(signature, signature.fires);
  CAPTURE(causes(result));
  REQUIRE_FALSE(result.last().diagnoses.empty());
  const events::Diagnosis& diagnosis = result.last().diagnoses.front();
  CHECK(name(diagnosis.cause) == signature.cause);
  CHECK_FALSE(diagnosis.evidence.empty());
  // A shift leaves one guard with nothing to fit.
  const std::size_t unexplained = mentions(signature.cause, "shifted") ? 1 : 0;
  CHECK(diagnosis.findings + unexplained >= result.findings().size());
}

TEST_CASE("no signature fires on a fault that only resembles it") {
  const Signature& signature = each_signature();
  CAPTURE(signature.cause, signature.variant);
  const Recording result = run_signature(signature, signature.near_miss);
  CAPTURE(causes(result));
  CHECK_FALSE(result.findings().empty());
  CHECK_FALSE(mentions(causes(result), signature.cause));
}

TEST_CASE_METHOD(Disk, "a diagnosis gives the evidence and the side to suspect") {
  write(base_lba, Payload(format, base_lba - 63, 9));
  read(500, blocks(500, 2).flip_bit(1));
  const Recording recording = result();
  const events::Diagnosis& offset = recording.commands.at(3).diagnoses.at(0);
  CHECK(mentions(offset.evidence, "9 "));
  CHECK(mentions(offset.evidence, "63"));
  CHECK(name(offset.side) == "initiator");
  CHECK(name(recording.last().diagnoses.at(0).side) == "target");
}

TEST_CASE_METHOD(Host, "a flipped bit is located from the syndrome") {
  discover(GENERATE(type1, large));
  const std::vector<pi::BitPosition> flips{
      {0, 7}, {100, 4}, {format.block_length - 1, 0}, {format.block_length + 1, 3}};
  for (const pi::BitPosition flip : flips)
    read(base_lba, blocks(base_lba, 1).flip_bit(0, flip.byte, flip.bit));
  const Recording recording = result();
  for (std::size_t i = 0; i < flips.size(); ++i) {
    CAPTURE(flips[i].byte);
    CHECK((recording.findings().at(i).suspect_bit == flips[i]));
  }
  const std::string text = explanation(recording.last());
  CAPTURE(text);
  CHECK(mentions(text, "consistent with"));
  CHECK(mentions(text, format.block_length == 512 ? "6" : "50"));
}

TEST_CASE_METHOD(Disk, "a flipped bit is stated as fact when an earlier write confirms it") {
  write(base_lba, blocks(base_lba, 4));
  read(base_lba, blocks(base_lba, 4).flip_bit(2));
  CHECK(causes(result()) == "bit_flip");
  CHECK(result().last().relies_on == std::vector<events::CommandNumber>{4});
}

TEST_CASE_METHOD(Host, "no bit is named where the interval is too long to locate one") {
  discover({1, 16384, 1});
  read(base_lba, blocks(base_lba, 1).flip_bit(0));
  CHECK_FALSE(result().findings().at(0).suspect_bit.has_value());
}

TEST_CASE_METHOD(Host, "a flipped bit is located in a tape block") {
  const Lbp method = GENERATE(Lbp::crc32c, Lbp::rs_crc);
  load_tape(method);
  // The Reed-Solomon syndrome repeats every 255 bytes.
  const std::uint32_t length = method == Lbp::crc32c ? 70000 : 200;
  Buffer block = tape_block(method, length);
  block[123] ^= 0x20U;
  run(tape_read(block));
  CHECK(causes(result()) == "bit_flip");
  CHECK((result().findings().at(0).suspect_bit == pi::BitPosition{123, 5}));
}

TEST_CASE_METHOD(Disk, "a misplaced block names the LBA that it belongs to") {
  write(500, blocks(500, 4));
  read(base_lba, blocks(base_lba, 8).copy_interval(3, blocks(500, 4), 2));
  CHECK(result().findings().at(0).belongs_to.value().value == 502);
}

TEST_CASE_METHOD(Disk, "a cause is claimed only for the intervals that it explains") {
  write(base_lba, Payload(format, base_lba - 63, 9).flip_bit(4));
  for (const events::Finding& finding : result().findings()) {
    CHECK((name(finding.cause) == "constant_offset") == (finding.field == events::Field::ref_tag));
  }
}

TEST_CASE_METHOD(Host, "an exact signature comes before the single-bit guess") {
  // At 4096 bytes, half of all syndromes fit one flipped bit.
  discover(large);
  read(base_lba,
       each(blocks(base_lba, 32), [](Payload& p, std::size_t i) { p.set_guard(i, ip_checksum(p.data(i))); }));
  CHECK(causes(result()) == "ip_checksum");
}

TEST_CASE_METHOD(Host, "random damage to many guards is not called flipped bits") {
  discover(large);
  read(base_lba, each(blocks(base_lba, 32), random_guard));
  CHECK(causes(result()) == "unknown");
}

TEST_CASE_METHOD(Host, "missing tape CRCs cite the MODE SELECT that turned protection on") {
  write_tape(*this, Lbp::crc32c, random_bytes(1024, 1), true);
  const Recording recording = result();
  const std::string text = explanation(recording.last());
  CAPTURE(text);
  const events::Command& select = recording.commands.at(1);
  CHECK((mentions(text, "frame " + std::to_string(select.start.frame)) ||
         mentions(text, "frame " + std::to_string(select.end.frame))));
}

}  // namespace t10pi::test
