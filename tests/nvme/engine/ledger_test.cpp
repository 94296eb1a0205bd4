#include "nvme/engine/host.h"

namespace t10pi::test {
namespace {

NvmeBlocks version_of_100(std::uint64_t seed) { return {{}, {.first_ref = 100}, 1, seed}; }

}  // namespace

TEST_CASE_METHOD(AnyNamespace, "a lost NVMe write shows on another queue") {
  NvmeTcpQueue other(wire, {.tcp = {.initiator_port = 41000}, .queue = 2});
  io.run(nvme_write(100, blocks(100, 1, 1)));
  io.run(nvme_write(100, blocks(100, 1, 2)));
  other.run(nvme_read(100, blocks(100, 1, 1)));
  CHECK(verdicts(result()) == "stale_read error");
}

TEST_CASE_METHOD(AnyNamespace, "reads are compared with writes by their data, without metadata") {
  io.run(nvme_write(100, blocks(100, 1, 1)));
  io.run(nvme_read(100, blocks(100, 1, 2).set_data(0, blocks(100, 1, 1).user_data())));
  CHECK(verdicts(result()) == "none");
}

TEST_CASE_METHOD(AnyNamespace, "Write Zeroes is a write of zeros") {
  io.run(nvme_write(100, blocks(100, 1)));
  io.run(nvme_range(0x08, 100, 1).with_prinfo(prinfo::pract));
  const bool is_lost = GENERATE(false, true);
  io.run(nvme_read(100, is_lost ? blocks(100, 1) : blocks(100, 1).set_data(0, Buffer(format.block_length))));
  CHECK(verdicts(result()) == (is_lost ? "stale_read error" : "none"));
}

TEST_CASE_METHOD(NvmeHost, "NVMe commands that change blocks without carrying them void earlier writes") {
  struct Row {
    const char* what;
    bool is_admin;
    NvmeCommand command;
    bool voids;
  };
  const std::vector<Row> rows{
      {"deallocation", false, nvme_deallocate(99, 2), true},
      {"deallocation elsewhere", false, nvme_deallocate(99, 1), false},
      {"hints", false, nvme_deallocate(99, 2).dword(11, 1), false},
      {"a copy", false, nvme_copy(5, 99, 2), true},
      {"a copy from there", false, nvme_copy(100, 101, 1), false},
      {"Write Uncorrectable", false, nvme_range(0x04, 100, 1), true},
      {"a write with PRACT", false,
       nvme_range(0x01, 100, 1).with_prinfo(prinfo::pract).sending(Buffer(512, 1)), true},
      {"Zone Append", false, nvme_write(0, NvmeBlocks({}, {}, 1), 0x7D).with_result(100), true},
      {"a zone reset", false, nvme_range(0x79, 0, 1).dword(13, 4), true},
      {"a vendor's command", false, NvmeCommand(0xC0, 1), true},
      {"Compare", false, nvme_write(100, version_of_100(3), 0x05).failing(0x285), false},
      {"Flush", false, NvmeCommand(0x00, 1), false},
      {"Sanitize", true, NvmeCommand(0x84).dword(10, 2), true},
      {"a refused Sanitize", true, NvmeCommand(0x84).failing(0x002), false},
      {"Format NVM", true, format_nvm({}, 0), true},
      {"a refused Format NVM", true, format_nvm({}, 9).failing(0x10A), false},
      {"Keep Alive", true, NvmeCommand(0x18), false},
  };
  const Row& row = each_of(rows);
  CAPTURE(row.what);
  controller.identify({});
  io.run(nvme_write(100, version_of_100(1)));
  (row.is_admin ? admin : io).run(row.command);
  io.run(nvme_read(100, version_of_100(2)));
  CHECK(mentions(verdicts(result()), "read_differs") == !row.voids);
}

TEST_CASE_METHOD(NvmeHost, "with a reservation in use, a stale NVMe read is not blamed on the controller") {
  controller.identify({});
  io.run(GENERATE(false, true) ? NvmeCommand(0x11, 1).sending(Buffer(16))
                               : NvmeCommand(0x00, 1).failing(0x083));
  for (const std::uint64_t seed : {1U, 2U}) io.run(nvme_write(100, version_of_100(seed)));
  io.run(nvme_read(100, version_of_100(1)));
  CHECK(verdicts(result()) == "read_differs warning");
}

TEST_CASE_METHOD(NvmeHost, "NVMe data without PI is compared on request, whatever metadata travels with it") {
  const NvmeFormat format{GENERATE(0U, 1U), 512, GENERATE(0U, 8U, 16U)};
  if (format.type != 0 && format.metadata_length == 0) return;
  CAPTURE(format.type, format.metadata_length);
  controller.identify(format);
  const auto run = [&](std::uint8_t opcode, std::uint64_t data_seed, std::uint64_t metadata_seed) {
    NvmeBlocks blocks(format, {.first_ref = 100}, 2, metadata_seed);
    blocks.set_data(0, random_bytes(512, 9)).set_data(1, random_bytes(512, data_seed));
    const Buffer data = format.type != 0 && format.metadata_length == 8 ? blocks.user_data() : blocks.bytes();
    NvmeCommand command = nvme_range(opcode, 100, 2).with_prinfo(format.type == 0 ? 0 : prinfo::pract);
    io.run(opcode == 0x01 ? command.sending(data) : command.returning(data));
  };
  run(0x01, 1, 11);
  run(0x01, 2, 12);
  run(0x02, 2, 13);
  CHECK(verdicts(result({.compare_data = true})) == "none");
  run(0x02, 1, 14);
  CHECK(verdicts(result({.compare_data = true})) == "stale_read error");
}

TEST_CASE("without Connects, a write on one queue is not held against a read on another") {
  Wire wire;
  const auto queue = [&](std::uint16_t number) {
    const auto port = static_cast<std::uint16_t>(40000 + number);
    return NvmeTcpQueue(
        wire, {.tcp = {.initiator_port = port, .handshake = false}, .connect = false, .queue = number});
  };
  NvmeTcpQueue first = queue(1);
  NvmeTcpQueue second = queue(2);  // It may be another subsystem's.
  const bool same_queue = GENERATE(false, true);
  first.run(nvme_write(100, version_of_100(1)));
  (same_queue ? first : second).run(nvme_read(100, version_of_100(2)));
  CHECK(mentions(verdicts(analyse(wire.packets)), "read_differs") == same_queue);
}

}  // namespace t10pi::test
