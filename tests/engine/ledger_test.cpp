#include "support/fixtures.h"

// Reads against earlier writes.
namespace t10pi::test {
namespace {

// Version 0 of LBAs 100 to 103 was written, and then version 1.
struct Rewritten : Disk {
  Rewritten() {
    write(100, version(0));
    write(100, version(1));
  }
  [[nodiscard]] Payload version(std::uint64_t number) const { return blocks(100, 4, number); }
  // Version 1, but for LBA 102.
  [[nodiscard]] Payload with_one_block_of(std::uint64_t number) const {
    return version(1).copy_interval(2, version(number), 2);
  }
};

Exchange command_out(Buffer cdb, Buffer data = {}) { return {std::move(cdb), std::move(data)}; }

}  // namespace

TEST_CASE_METHOD(Rewritten, "a read of the last write is no finding") {
  read(98, blocks(98, 4).copy_interval(2, version(1), 0).copy_interval(3, version(1), 1));
  CHECK(outcome(result()) == "12 intervals");
}

TEST_CASE_METHOD(Rewritten, "a read of an earlier version is stale, and cites the lost write") {
  read(100, with_one_block_of(0));
  const Recording recording = result();
  REQUIRE(verdicts(recording) == "stale_read error");
  const events::CommandFinding finding = recording.command_findings()[0];
  CHECK(finding.lba.value().value == 102);
  CHECK(finding.related_command == 5);
  CHECK(finding.related_frame == recording.commands.at(4).start.frame);
  CHECK(finding.frame >= recording.last().start.frame);
}

TEST_CASE_METHOD(Rewritten, "a version from several writes ago is stale too") {
  write(100, version(2));
  read(100, version(2).copy_interval(1, version(0), 1));
  CHECK(verdicts(result()) == "stale_read error");
}

TEST_CASE_METHOD(Rewritten, "a read that matches no write differs, block by block") {
  read(100, with_one_block_of(7).copy_interval(3, version(7), 3));
  CHECK(verdicts(result()) == "read_differs warning; read_differs warning");
}

TEST_CASE_METHOD(Rewritten, "a version that is written again is current") {
  write(100, version(0));
  read(100, version(0));
  CHECK(verdicts(result()) == "none");
}

TEST_CASE_METHOD(Rewritten, "a write replaces only the blocks that it covers") {
  write(101, blocks(101, 1, 5));
  read(100, version(1).copy_interval(1, blocks(101, 1, 5), 0));
  CHECK(verdicts(result()) == "none");
  read(100, version(1));
  CHECK(verdicts(result()) == "stale_read error");
}

TEST_CASE_METHOD(Rewritten, "a block that is escaped or fails its PI is not also stale") {
  read(100, with_one_block_of(0).set_app_tag(2, 0xFFFF));
  read(100, with_one_block_of(0).flip_bit(2));
  CHECK(verdicts(result()) == "none");
}

TEST_CASE_METHOD(Rewritten, "tags that the device may rewrite make no difference") {
  read(100, version(1).set_app_tags(0x4242));
  CHECK(verdicts(result()) == "none");
}

TEST_CASE_METHOD(Rewritten, "another LUN has other contents") {
  test::discover(*session, type1, 1);
  run(disk_read(format, 100, version(0)).on_lun(1));
  CHECK(verdicts(result()) == "none");
}

TEST_CASE_METHOD(Host, "a block of several intervals is stale once") {
  discover({2, 4096, 8});
  write(100, blocks(100, 1, 0));
  write(100, blocks(100, 1, 1));
  read(100, blocks(100, 1, 0));
  CHECK(verdicts(result()) == "stale_read error");
}

TEST_CASE_METHOD(Rewritten, "a read that overlaps a write may return either version") {
  const bool read_first = GENERATE(false, true);
  const bool read_ends_first = GENERATE(false, true);
  const Exchange reading = disk_read(format, 100, with_one_block_of(2));
  const Exchange writing = disk_write(format, 100, version(2));
  Task first = session->start(read_first ? reading : writing);
  Task second = session->start(read_first ? writing : reading);
  session->finish(read_first == read_ends_first ? first : second);
  session->finish(read_first == read_ends_first ? second : first);
  CHECK(verdicts(result()) == "none");
}

TEST_CASE_METHOD(Rewritten, "either of two overlapping writes may win") {
  Task first = session->start(disk_write(format, 100, version(0)));
  Task second = session->start(disk_write(format, 100, version(1)));
  session->finish(first);
  session->finish(second);
  read(100, with_one_block_of(0));
  CHECK(verdicts(result()) == "none");
}

TEST_CASE_METHOD(Rewritten, "an aborted write, or one without status, may or may not have happened") {
  Task task = session->start(disk_write(format, 100, version(0)));
  session->send_out(task, task.sent_out, task.left_out());
  if (GENERATE(true, false)) session->abort(task);
  read(100, with_one_block_of(0));
  CHECK(verdicts(result()) == "none");
}

TEST_CASE_METHOD(Rewritten,
                 "a write that the capture holds in part or not at all is not held against a read") {
  const std::size_t first = wire.packets.size();
  write(100, version(0));
  const std::size_t end = wire.packets.size();
  const std::size_t lost = GENERATE_COPY(range(first, end));
  read(100, version(0));
  wire.packets = dropped(wire.packets, lost);
  CHECK(verdicts(result()) == "none");
}

TEST_CASE("a hole that hides a whole write is not held against a read") {
  Rig rig;
  rig.discover(type1);
  rig.write(100, rig.blocks(100, 1, 0));
  rig.write(100, rig.blocks(100, 1, 1));
  const std::size_t first = rig.wire.packets.size();
  rig.write(100, rig.blocks(100, 1, 0));
  const std::size_t count = rig.wire.packets.size() - first;
  rig.read(100, rig.blocks(100, 1, 0));
  CHECK(verdicts(analyse(dropped(rig.wire.packets, first, count))) == "none");
}

TEST_CASE_METHOD(Rewritten, "whatever may have changed the blocks unseen makes the ledger forget them") {
  const Payload old = version(0);
  static const std::vector<std::pair<const char*, Exchange>> table{
      {"a failed write", disk_write(type1, 100, old).ending(write_error)},
      {"a write without PI", disk_write(type1, 100, old, 0)},
      {"WRITE (6)", command_out(write_cdb(6, {100, 4}), old.user_data())},
      {"WRITE SAME", command_out(block_cdb(16, 0x93, {90, 20}), Payload(type1, 90, 1).bytes())},
      {"WRITE SAME to the last LBA",
       command_out(block_cdb(16, 0x93, {90, 0}), Payload(type1, 90, 1).bytes())},
      {"WRITE SAME with NDOB", command_out(block_cdb(16, 0x93, {100, 4, 0, 0x01}))},
      {"ORWRITE", command_out(block_cdb(16, 0x8B, {100, 4}), version(5).bytes())},
      {"XPWRITE", command_out(block_cdb(10, 0x51, {100, 4, 0, 0x01}), version(5).bytes())},
      {"WRITE LONG", command_out(block_cdb(10, 0x3F, {102, 600, 0}), Buffer(600))},
      {"UNMAP", unmap(102, 1)},
      {"EXTENDED COPY", command_out(block_cdb(16, 0x83, {0, 108, 0}), Buffer(108))},
      {"EXTENDED COPY sent to another LUN",
       command_out(block_cdb(16, 0x83, {0, 108, 0}), Buffer(108)).on_lun(1)},
      {"WRITE USING TOKEN", command_out(block_cdb(16, 0x83, {0, 552, 0, 0x11}), Buffer(552))},
      {"COALESCING COPY", command_out(block_cdb(16, 0x9F, {0, 0, 0, 0x13}))},
      {"FORMAT UNIT", format_unit(type1)},
      {"FORMAT WITH PRESET", command_out(bare_cdb(0x38))},
      {"SANITIZE", command_out(block_cdb(10, 0x48, {0, 0, 0, 0x02}))},
      {"REASSIGN BLOCKS", command_out(bare_cdb(0x07), be(8, 0x0000000400000066))},
      {"a zone operation", command_out(block_cdb(16, 0x94, {0, 0, 0, 0x04}))},
      {"depopulation", command_out(block_cdb(16, 0x9E, {0, 0, 0, 0x18}))},
      {"ATA PASS-THROUGH (12)", command_out(bare_cdb(0xA1))},
      {"ATA PASS-THROUGH (16)", command_out(bare_cdb(0x85))},
      {"ATA PASS-THROUGH (32)", command_out(block_cdb(32, 0x1FF0, {0, 0, 0}))},
      {"a changed medium", Exchange{bare_cdb(0x00)}.ending({0x06, 0x28, 0x00})},
      {"a changed capacity", Exchange{bare_cdb(0x00)}.ending({0x06, 0x2A, 0x09})},
  };
  const auto& [what, exchange] = each_of(table);
  CAPTURE(what);
  run(exchange);
  run(read_capacity_16(format));
  read(100, with_one_block_of(0));
  CHECK(verdicts(result()) == "none");
}

TEST_CASE_METHOD(Rewritten, "what leaves the blocks alone leaves the ledger alone") {
  const Buffer old = version(0).bytes();
  static const std::vector<std::pair<const char*, Exchange>> table{
      {"VERIFY", command_out(block_cdb(16, 0x8F, {100, 4, 1, 0x02}), old)},
      {"a miscompare",
       command_out(block_cdb(16, 0x89, {100, 4}), join({old, old})).ending({0x0E, 0x1D, 0x00})},
      {"XDWRITE with DISABLE WRITE", command_out(block_cdb(10, 0x50, {100, 4, 1, 0x04}), old)},
      {"UNMAP of other blocks", unmap(103, 50)},
      {"WRITE SAME of other blocks",
       command_out(block_cdb(16, 0x93, {90, 10}), Payload(type1, 90, 1).bytes())},
      {"SYNCHRONIZE CACHE", command_out(bare_cdb(0x35))},
  };
  const auto& [what, exchange] = each_of(table);
  CAPTURE(what);
  run(exchange);
  read(100, with_one_block_of(0));
  CHECK(verdicts(result()) == "stale_read error");
}

TEST_CASE_METHOD(Rewritten, "COMPARE AND WRITE stores its second half") {
  run(command_out(block_cdb(16, 0x89, {100, 4}), join({version(1).bytes(), version(2).bytes()})));
  read(100, version(2));
  CHECK(verdicts(result()) == "none");
  read(100, version(2).copy_interval(0, version(1), 0));
  CHECK(verdicts(result()) == "stale_read error");
}

TEST_CASE_METHOD(Rewritten, "a ledger without memory is off") {
  read(100, version(0));
  CHECK(verdicts(result({.ledger_bytes = 0})) == "none");
  CHECK(warnings(result({.ledger_bytes = 0})) == "none");
}

TEST_CASE_METHOD(Rewritten, "a full ledger evicts the oldest writes and says so") {
  for (std::uint64_t lba = 1000; lba < 3000; lba += 2) write(lba, blocks(lba, 1));
  write(2998, blocks(2998, 1, 1));
  read(100, version(0));
  read(2998, blocks(2998, 1));
  const Recording recording = result({.ledger_bytes = 8192});
  CHECK(warnings(recording) == "ledger_evicted");
  REQUIRE(verdicts(recording) == "stale_read error");
  CHECK(recording.command_findings()[0].lba.value().value == 2998);
}

TEST_CASE_METHOD(Rewritten, "a write with a recovered error took effect, and one turned away did not") {
  run(disk_write(format, 100, version(0)).ending({0x01, 0x0C, 0x01}));
  Exchange busy = disk_write(format, 100, version(1));
  busy.status = {0x28, {}};
  run(busy);
  read(100, version(0));
  CHECK(verdicts(result()) == "none");
}

TEST_CASE_METHOD(Rewritten, "a cached write may be lost with the power") {
  run(Exchange{bare_cdb(0x00)}.ending({0x06, 0x29, 0x01}));
  read(100, version(0));
  CHECK(result().totals.errors == 0);
}

TEST_CASE_METHOD(Rewritten, "a range that runs past the largest LBA harms no other") {
  const std::uint64_t lba = 0xFFFFFFFFFFFFFFFE;
  write(lba, blocks(lba, 4));
  read(lba, blocks(lba, 4));
  read(100, with_one_block_of(0));
  CHECK(outcome(result()) == "20 intervals; stale_read error");
}

TEST_CASE_METHOD(Rewritten, "an ejected medium takes its writes with it") {
  run({.cdb = {0x1B, 0, 0, 0, 0x02, 0}});
  read(100, version(0));
  CHECK(verdicts(result()) == "none");
}

}  // namespace t10pi::test
