#include "nvme/engine/host.h"

namespace t10pi::test {

TEST_CASE_METHOD(AnyNamespace, "NVMe's Read, Write, Compare and Zone Append are checked") {
  io.run(nvme_write(100, blocks(100, 3)));
  io.run(nvme_read(100, blocks(100, 3)));
  io.run(nvme_write(100, blocks(100, 3), 0x05));
  io.run(nvme_write(4096, blocks(4096, 3), 0x7D).with_result(4100));
  CHECK(outcome(result()) == "12 intervals");
  CHECK(warnings(result()) == "none");

  io.run(nvme_read(200, blocks(200, 2).flip_bit(1)));
  io.run(nvme_write(300, blocks(300, 2).flip_bit(0), 0x05).failing(0x285));
  io.run(nvme_write(4096, blocks(4096, 2).flip_bit(1), 0x7D));
  CHECK(findings(result()) == "guard read 201; guard write 300; guard write 4097");
  CHECK(verdicts(result()) == "accepted_bad_data error");
  CHECK(causes(result()) == "bit_flip");
}

TEST_CASE_METHOD(AnyNamespace, "the guard covers the metadata before the PI, and none after it") {
  if (format.metadata_length == format.pi_size()) return;
  io.run(nvme_read(
      100, blocks(100, 1).flip_bit(0, format.pi_first ? format.wire_block() - 1 : format.block_length)));
  CHECK(findings(result()) == (format.pi_first ? "none" : "guard read 100"));
}

TEST_CASE_METHOD(AnyNamespace, "a wrong field is an error if its check bit is set, and else a note") {
  NvmeBlocks bad = blocks(100, 3);
  bad.flip_bit(0).set_app_tag(1, 0x4321).set_tags(2, 0x5A5, 99);
  io.run(nvme_read(100, bad));
  io.run(nvme_read(100, bad).with_prinfo(prinfo::app_tag));
  CHECK(findings(result()) ==
        "guard read 100; app_tag read 101; ref_tag read 102; "
        "guard read 100 note; app_tag read 101; ref_tag read 102 note");
}

TEST_CASE_METHOD(AnyNamespace, "reference tags wrap at their width") {
  const std::size_t width = 8 * format.tag_space_size() - format.storage_tag_bits;
  const std::uint64_t last = ~std::uint64_t{0} >> (64 - width);
  const std::uint64_t lba = format.type == 1 && width < 64 ? last - 1 : 100;
  io.run(nvme_read(lba, NvmeBlocks(format, {format.type == 1 ? lba : last - 1, 0x5A5}, 4)));
  CHECK(outcome(result()) == "4 intervals");
}

TEST_CASE_METHOD(AnyNamespace, "an escaped NVMe block is not checked, in a write either") {
  const NvmeBlocks escaped = blocks(100, 2).set_app_tag(1, 0xFFFF).flip_bit(1);
  io.run(nvme_write(100, escaped));
  CHECK(outcome(result()) == "2 intervals, 1 escaped");
  io.run(nvme_write(100, escaped).failing(0x282));
  CHECK(verdicts(result()) == "rejected_good_data");
}

TEST_CASE_METHOD(AnyNamespace, "with PRACT, only a read with further metadata has PI to check") {
  const bool is_stripped = format.metadata_length == format.pi_size();
  const NvmeBlocks bad = blocks(100, 2).flip_bit(0);
  const Buffer data = is_stripped ? bad.user_data() : bad.bytes();
  io.run(nvme_write(100, bad).with_prinfo(prinfo::pract | prinfo::guard).sending(data));
  CHECK(outcome(result()) == "0 intervals");
  io.run(nvme_read(100, bad).with_prinfo(prinfo::pract | prinfo::guard).returning(data));
  CHECK(findings(result()) == (is_stripped ? "none" : "guard read 100"));
  CHECK(warnings(result()) == "none");
}

TEST_CASE_METHOD(NvmeHost, "storage and application tags are compared under their masks") {
  const NvmeFormat format{1, 512, 16, 32, false, 32, 0x0FFFFFFF};
  controller.identify(format);
  NvmeBlocks blocks(format, {100, 0x11111111, 0x2222}, 4);
  blocks.set_tags(0, 0xF1111111, 100)
      .set_tags(1, 0x11111110, 101)
      .set_app_tag(2, 0x2F22)
      .set_app_tag(3, 0x222F);
  io.run(nvme_read(100, blocks).dword(15, 0x00FF2222));
  CHECK(findings(result()) == "storage_tag read 101; app_tag read 103");
}

TEST_CASE_METHOD(NvmeHost, "type 3 compares no reference tag, and escapes only with both tags") {
  const NvmeFormat format{3, 512, 16, 64};
  controller.identify(format);
  NvmeBlocks blocks(format, {.first_ref = 5}, 3);
  blocks.set_tags(0, 0, 77).flip_bit(1).set_app_tag(1, 0xFFFF).set_tags(1, 0, 0xFFFFFFFF);
  blocks.flip_bit(2).set_app_tag(2, 0xFFFF).set_tags(2, 0, 0xFFFFFFFFFFFF);
  io.run(nvme_read(100, blocks).dword(15, 0));
  CHECK(tally(result()) == "3 intervals, 1 escaped");
  CHECK(findings(result()) == "guard read 101");
}

TEST_CASE_METHOD(NvmeHost, "the controller's statuses are held against the data") {
  controller.identify(guard64);
  const NvmeBlocks good(guard64, {.first_ref = 100}, 1);
  struct Row {
    NvmeCommand command;
    const char* verdict;
  };
  const std::vector<Row> rows{
      {nvme_write(100, good).failing(0x282), "rejected_good_data"},
      {nvme_write(100, good).failing(0x284), "rejected_good_data"},
      {nvme_write(100, NvmeBlocks(good).flip_bit(0)).failing(0x282), "device_reported"},
      {nvme_write(100, NvmeBlocks(good).set_app_tag(0, 9)), "accepted_bad_data error"},
      {nvme_write(100, NvmeBlocks(good).flip_bit(0)).with_prinfo(prinfo::ref_tag), "none"},
      {nvme_write(100, good, 0x05).failing(0x282), "device_reported"},
      {nvme_write(100, good, 0x05).failing(0x285), "none"},
      {nvme_write(100, good).failing(0x181), "none"},
      {nvme_read(100, good).failing(0x288), "device_reported"},
      {nvme_range(0x0C, 100, 1).with_prinfo(prinfo::guard).failing(0x282), "device_reported"},
      {nvme_copy(1, 100, 1).failing(0x283), "device_reported"},
  };
  const Row& row = each_of(rows);
  CAPTURE(row.command.entry[0], row.command.status);
  io.run(row.command);
  CHECK(verdicts(result()) == row.verdict);
  CHECK(result().totals.unverified == 0);
}

TEST_CASE_METHOD(NvmeHost, "the commands of a namespace without blocks are not taken for reads and writes") {
  admin.run(NvmeCommand(0x06, 1).dword(10, 3).returning(join({Buffer{4, 1, 0, 0, 1}, Buffer(4091)})));
  io.run(nvme_write(100, NvmeBlocks({}, {}, 1).flip_bit(0)));
  CHECK(outcome(result()) == "0 intervals");
  CHECK(result().last().name == "I/O opcode 01h");
}

}  // namespace t10pi::test
