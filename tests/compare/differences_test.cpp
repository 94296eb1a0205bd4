#include "compare/two_points.h"
#include "compare/writers.h"

namespace t10pi::test {

TEST_CASE("the middlebox samples differ in one bit of a write and one of a read") {
  const compare::Comparison comparison =
      compared(load_sample("iscsi-middlebox-at-initiator"), load_sample("iscsi-middlebox-at-target"));
  CHECK(comparison.verdict == compare::Verdict::differs);
  CHECK(counts(comparison) == "66 0 0");
  // Each capture's own check finds the same bit from the guard alone.
  const events::Finding write = analyse(load_sample("iscsi-middlebox-at-target")).findings().at(0);
  const events::Finding read = analyse(load_sample("iscsi-middlebox-at-initiator")).findings().at(0);
  const auto place = [](const events::Finding& finding) {
    return std::to_string(finding.lba.value) + " @" + std::to_string(finding.suspect_bit.value().byte) + "^" +
           std::to_string(1U << finding.suspect_bit->bit);
  };
  CHECK(listed(comparison) == "data write " + place(write) + " first; data read " + place(read) + " second");
  CHECK(
      mentions(compare::conclusions(comparison).back(), "The first capture was taken nearer the initiator"));
}

TEST_CASE_METHOD(TwoPoints, "each interval that differs is listed, whether in data or in PI") {
  const Format format{2, 4096, 8};
  run_some(format);
  const Payload payload(format, 100, 3);
  Payload changed = payload;
  changed.flip_bit(1, 0, 0).flip_bit(1, 511, 7).set_ref_tag(10, payload.ref_tag(10) ^ 4U);
  changed.set_app_tag(23, 0x0100);
  run(disk_read(format, 100, changed), disk_read(format, 100, payload));
  const compare::Comparison comparison = result();
  CHECK(listed(comparison) ==
        "data read 100 @0^1 @511^128 second; data read 101 @519^4 second; data read 102 @514^1");
  CHECK(comparison.differences.at(1).interval == 2U);
  CHECK(comparison.differences.at(0).second == slice(payload.bytes(), 520, 520));
  CHECK(mentions(compare::describe(comparison.differences.at(1)), "1 bit of the PI changed"));
}

TEST_CASE_METHOD(TwoPoints, "blocks without PI and other data are compared too") {
  const Format format{0, 4096, 1};
  run_some(format);
  const Payload payload(format, 100, 3);
  run(disk_write(format, 100, payload, 0), disk_write(format, 100, Payload(payload).flip_bit(2, 4000, 3), 0));
  Exchange reply = inquiry();
  reply.data_in[9] ^= 2U;
  run(inquiry(), reply);
  CHECK(listed(result()) == "data write 102 @4000^8; data read @9^2");
}

TEST_CASE_METHOD(TwoPoints, "a changed CDB, LUN or status is a difference") {
  run_some(type1);
  const Exchange write = disk_write(type1, 100, Payload(type1, 100, 1));
  Exchange moved = write;
  moved.cdb[9] ^= 0x10U;
  run(write, moved);
  run(write, write.ending(write_error));
  run(write.ending(guard_failed), write.ending(ref_tag_failed));
  CHECK(listed(result()) == "cdb write 100 @9^16; status write 100 @1^2 @2^3 @3^12; status write 100 @4^2");
  if (transport != Transport::iscsi) return;  // Only a sequence number proves that it is the same command.
  run(write, write.on_lun(4));
  CHECK(mentions(listed(result()), "; lun write 100 @1^4"));
}

TEST_CASE_METHOD(TwoPoints, "a fault that both points see lies before them, and a false complaint after") {
  run_some(type1);
  run(disk_write(type1, 100, Payload(type1, 100, 2).flip_bit(1)).ending(guard_failed));
  run(disk_write(type1, 200, Payload(type1, 200, 2)).ending(guard_failed));
  const compare::Comparison comparison = result();
  CHECK(comparison.verdict == compare::Verdict::alike);
  REQUIRE(comparison.outer_faults.size() == 2);
  CHECK(comparison.outer_faults[0].where == compare::Where::before);
  CHECK(comparison.outer_faults[0].commands.at(0)[0] == 6);
  CHECK(comparison.outer_faults[1].where == compare::Where::after);
  CHECK(comparison.outer_faults[1].commands.at(0)[0] == 7);
}

TEST_CASE_METHOD(TwoPoints, "bytes that a capture lacks are counted, and the rest is compared") {
  run_some(type1);
  const Payload payload(type1, 100, 40);
  run(disk_read(type1, 100, payload), disk_read(type1, 100, Payload(payload).flip_bit(1).flip_bit(20, 8)));
  first_wire.packets = dropped(first_wire.packets, index_of(first_wire.packets, payload.data(20).first(16)));
  const compare::Comparison comparison = result();
  CHECK(listed(comparison) == "data read 101 @100^16 first");
  CHECK(comparison.bytes_not_compared >= 1448);
  CHECK(comparison.bytes_compared + comparison.bytes_not_compared == 32 + (4 * 2 + 40) * 520);
}

TEST_CASE_METHOD(TwoPoints, "differences past the memory limit are counted") {
  run_some(type1);
  run(disk_write(type1, 0, Payload(type1, 0, 500, 1)), disk_write(type1, 0, Payload(type1, 0, 500, 2)));
  const compare::Comparison comparison = result({.ledger_bytes = limits::mebibyte});
  CHECK(comparison.unlisted > 0);
  CHECK(comparison.differences.size() + comparison.unlisted == 500);
}

}  // namespace t10pi::test
