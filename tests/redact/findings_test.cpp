#include "redact/redacted.h"
#include "scan/all_samples.h"
#include "support/frames/iscsi.h"

namespace t10pi::test {
namespace {

// With the values, which the redaction's own proof leaves out.
void check_same_findings(const Recording& before, const Recording& after) {
  const auto values = [](const events::Finding& finding) {
    return std::tie(finding.cause, finding.expected, finding.actual, finding.suspect_bit, finding.belongs_to);
  };
  CHECK(outcome(after) == outcome(before));
  CHECK(std::ranges::equal(after.findings(), before.findings(), {}, values, values));
  CHECK(units(after) == units(before));
  CHECK(after.totals.commands == before.totals.commands);
}

}  // namespace

TEST_CASE("a redacted sample has the findings, causes, units and commands of the original") {
  const std::string name = GENERATE(from_range(samples_of_all_transports()));
  CAPTURE(name);
  const Packets packets = load_sample(name);
  const Redacted redacted(packets);
  CHECK(redacted.result.reproduces);
  const Recording before = analyse(packets);
  const Recording after = analyse(redacted.packets);
  check_same_findings(before, after);
  CHECK(warnings(after) == warnings(before));
  const auto outline = [](const events::Command& command) {
    return std::tuple(command.name, command.transport, command.lun, command.lba, command.transfer_length,
                      command.status, command.sense);
  };
  CHECK(std::ranges::equal(after.commands, before.commands, {}, outline, outline));
}

TEST_CASE("each carrier of Fibre Channel stays what it was") {
  Rig rig(GENERATE(Transport::fcoe_pre_t11, Transport::fc2, Transport::fc2_with_delimiters, Transport::fcip));
  run_known_traffic(*rig.session);
  const Recording after = analyse(Redacted(rig.wire.packets).packets);
  CHECK(outcome(after) == known_outcome);
  CHECK(after.last().transport == analyse(rig.wire.packets).last().transport);
  CHECK(warnings(after) == "none");
}

TEST_CASE_METHOD(DiskWithDigests, "causes that rest on the data survive") {
  const Payload good = blocks(100, 8);
  Payload ip_guards = blocks(200, 8);
  for (std::size_t i = 0; i < 8; ++i) ip_guards.set_guard(i, ip_checksum(ip_guards.data(i)));
  write(200, ip_guards);
  write(100, good);
  read(100, Payload(good).set_data(3, Buffer(512)).set_guard(3, good.guard(3)));
  read(300, blocks(300, 2).set_data(0, Buffer(512)).flip_bit(0));
  write(100, blocks(100, 8, 1));
  read(100, good);
  session->damage_next_data(30);
  write(400, blocks(400, 8));
  session->damage_next_checksum();
  write(500, blocks(500, 8));

  const Recording before = result();
  REQUIRE(causes(before) == "ip_checksum; stale_pi; bit_flip; transit_damage");
  REQUIRE(mentions(verdicts(before), "stale_read"));
  const Recording after = analyse(Redacted(wire.packets).packets);
  check_same_findings(before, after);
  CHECK(after.warnings.size() == before.warnings.size());
  CHECK(warnings(after) == warnings(before));
}

TEST_CASE_METHOD(Host, "a tape block with the other method's CRC stays one") {
  load_tape(Lbp::crc32c);
  run(tape_write(tape_block(Lbp::rs_crc, 1028, 2)));
  run(tape_write(tape_block(Lbp::crc32c, 7, 3)));
  REQUIRE(causes(result()) == "other_tape_method");
  check_same_findings(result(), analyse(Redacted(wire.packets).packets));
}

TEST_CASE_METHOD(Disk, "equal blocks stay equal, with PI or without, and others stay apart") {
  Payload payload = blocks(100, 3);
  payload.set_data(2, slice(payload.data(0), 0));
  read(100, payload, 0);
  write(100, payload);
  const DataRecording after(Redacted(wire.packets).packets);
  const Buffer& bare = after.data.at(4);
  const Buffer& with_pi = after.data.at(5);
  for (std::size_t i = 0; i < 3; ++i) CHECK(slice(bare, i * 512, 512) == slice(with_pi, i * 520, 512));
  CHECK(slice(bare, 0, 512) == slice(bare, 1024, 512));
  CHECK(slice(bare, 0, 512) != slice(bare, 512, 512));
}

TEST_CASE_METHOD(Disk, "aborted commands, holes and cut frames stay as they were") {
  const Payload payload = blocks(100, 40).flip_bit(1);
  Task task = session->start(disk_read(format, 200, blocks(200, 8)));
  session->abort(task);
  write(100, payload);
  read(300, blocks(300, 8));
  const Packets lossy = GENERATE(true, false)
                            ? dropped(wire.packets, index_of(wire.packets, payload.data(20).first(16)))
                            : snapped(wire.packets, 1000);
  const Recording before = analyse(lossy);
  const Recording after = analyse(Redacted(lossy).packets);
  check_same_findings(before, after);
  CHECK(after.commands.at(3).aborted);
  CHECK(unverified(after.commands.at(4)) == unverified(before.commands.at(4)));
}

TEST_CASE("a hole on one connection does not let another overtake it") {
  Rig rig;
  const auto other = open_session(rig.wire, Transport::iscsi, 1);
  rig.discover(type1);
  discover(*other, type1);
  const Payload payload = rig.blocks(100, 40);
  rig.write(100, payload);
  // Frames that end the wait for the lost one, and that redaction drops.
  for (int i = 0; i < 150; ++i) dynamic_cast<IscsiSession&>(*rig.session).ping({});
  rig.write(200, Payload(payload).flip_bit(0));
  other->run(disk_read(type1, 300, rig.blocks(300, 1).flip_bit(0)));
  const Packets lossy = dropped(rig.wire.packets, index_of(rig.wire.packets, payload.data(20).first(16)));
  CHECK(Redacted(lossy).result.reproduces);
}

TEST_CASE("whatever a capture lost, redacting it invents no error, and says if it changes anything") {
  const std::string name =
      GENERATE("iscsi-type2-digests-faults", "fcoe-type1-faults", "iscsi-tape-rscrc-faults",
               "nvme/nvme-tcp-type2-faults", "rdma/srp-type1-faults");
  const std::uint64_t seed = GENERATE(1U, 2U, 3U);
  CAPTURE(name, seed);
  const Packets lossy = dropped_at_random(load_sample(name), 25, seed);
  const Redacted redacted(lossy);
  const Recording before = analyse(lossy);
  const Recording after = analyse(redacted.packets);
  CHECK(after.totals.errors <= before.totals.errors);
  CHECK((outcome(after) == outcome(before) || !redacted.result.reproduces));
}

}  // namespace t10pi::test
