#include "nvme/engine/host.h"

namespace t10pi::test {
namespace {

// Three good writes, and then a read with a flipped bit in LBA 401.
void run_nvme_traffic(NvmeTcpQueue& queue, const NvmeFormat& format, std::uint32_t nsid = 1) {
  for (const std::uint64_t lba : {100U, 200U, 300U, 400U}) {
    NvmeBlocks blocks(format, {format.type == 1 ? lba : lba * 77, 0x5A5}, 2, lba);
    queue.run((lba == 400 ? nvme_read(lba, blocks.flip_bit(1)) : nvme_write(lba, blocks)).on_namespace(nsid));
  }
}

constexpr const char* one_flipped_bit = "8 intervals; guard read 401";

// As Linux's passthru target answers.
void identify_hidden(NvmeTcpQueue& admin, const NvmeFormat& format) {
  admin.run(identify_namespace({{format.type, 0, 0, 16, format.pi_first}}));
  admin.run(identify_nvm_namespace({format}).failing(0x002));
}

}  // namespace

TEST_CASE_METHOD(NvmeHost, "an NVMe format is inferred where Identify is hidden or missing") {
  const NvmeFormat& format = each_of(nvme_formats);
  const bool is_hidden = GENERATE(false, true);
  CAPTURE(format.guard_bits, format.metadata_length, is_hidden);
  if (is_hidden) identify_hidden(admin, format);
  run_nvme_traffic(io, format);
  const Recording recording = result();
  CHECK(outcome(recording) == one_flipped_bit);
  REQUIRE(recording.units.size() == 1);
  const events::Unit& unit = recording.units[0];
  CHECK(unit.source == events::Source::inferred);
  CHECK(unit.block_length == format.block_length);
  CHECK(unit.metadata_length == format.metadata_length);
  CHECK(unit.guard_bits == format.guard_bits);
  CHECK(unit.pi_first.value_or(false) == format.pi_first);
}

TEST_CASE_METHOD(NvmeHost, "a storage tag that the capture does not show raises no alarm") {
  const NvmeFormat format{1, 512, 8, 16, false, 8};
  identify_hidden(admin, format);
  for (const std::uint64_t lba : {100U, 200U, 300U})
    io.run(nvme_write(lba, NvmeBlocks(format, {lba, 0x5A}, 2)).with_prinfo(prinfo::guard | prinfo::ref_tag));
  CHECK(outcome(result()) == "6 intervals");
}

TEST_CASE_METHOD(NvmeHost, "type 1 with a storage tag is not taken for type 2") {
  const NvmeFormat format{1, 512, 8, 16, false, 8};
  for (const std::uint64_t lba : {100U, 200U, 300U})
    io.run(nvme_write(lba, NvmeBlocks(format, {lba, 0x5A}, 2)));
  io.run(nvme_read(100, NvmeBlocks(format, {100, 0x5A}, 2)).with_prinfo(prinfo::guard).dword(14, 0));
  CHECK(outcome(result()) == "8 intervals");
  CHECK(units(result()) == "type 1 512/1 inferred");
}

TEST_CASE_METHOD(NvmeHost, "blocks that were never written do not settle the guard's width") {
  const NvmeFormat format{1, 512, 16, 64};
  identify_hidden(admin, format);
  for (std::uint64_t lba = 1; lba < 80; ++lba)
    io.run(nvme_range(0x02, lba, 1).returning(join({Buffer(512), Buffer(16, 0xFF)})));
  run_nvme_traffic(io, format);
  CHECK(findings(result()) == "guard read 401");
}

TEST_CASE_METHOD(NvmeHost, "metadata without PI is not checked") {
  const NvmeFormat format{0, 512, 16};
  const bool is_identified = GENERATE(false, true);
  if (is_identified) controller.identify(format);
  run_nvme_traffic(io, format);
  CHECK(outcome(result()) == (is_identified ? "0 intervals" : "0 intervals, 8 unverified"));
}

TEST_CASE_METHOD(NvmeHost, "the options give an NVMe format that the data cannot") {
  const NvmeFormat format{1, 512, 32, 64, true};
  io.run(nvme_read(100, NvmeBlocks(format, {.first_ref = 100}, 1).flip_bit(0)));
  const engine::Options options{
      .all_units = {
          .type = pi::ProtectionType::type1, .metadata_length = 32, .guard_bits = 64, .pi_first = true}};
  CHECK(outcome(result(options)) == "1 intervals; guard read 100");
}

TEST_CASE_METHOD(NvmeHost, "Format NVM chooses among the formats that Identify listed") {
  const std::vector<NvmeFormat> formats{{1, 512, 16, 16}, {2, 512, 16, 64}};
  admin.run(identify_namespace(formats));
  admin.run(identify_nvm_namespace(formats));
  const bool is_refused = GENERATE(false, true);
  admin.run(format_nvm(formats[1], 1).failing(is_refused ? 0x10A : 0));
  run_nvme_traffic(io, formats[is_refused ? 0 : 1]);
  const Recording recording = result();
  CHECK(outcome(recording) == one_flipped_bit);
  CHECK(recording.units.back().source == events::Source::observed);
  CHECK(recording.units.back().guard_bits == (is_refused ? 16 : 64));
}

TEST_CASE_METHOD(NvmeHost, "whatever may have changed a namespace's format makes it unknown") {
  const NvmeFormat before{1, 512, 16, 16};
  const NvmeFormat after{1, 512, 16, 64};
  controller.identify(before);
  SECTION("a Format NVM without its status") { admin.submit(format_nvm(after, 1), 50); }
  SECTION("a Format NVM that fails part way") { admin.run(format_nvm(after, 1).failing(0x006)); }
  SECTION("a Format NVM of all namespaces") { admin.run(format_nvm(after, 1).on_namespace(0xFFFFFFFF)); }
  SECTION("a Format NVM of another, where that may reach all") {
    admin.run(format_nvm(after, 1).on_namespace(2));
  }
  SECTION("a Format NVM by another host") {
    NvmeTcpController(wire, {.tcp = {.initiator_host = 9}, .host = "nqn.other"})
        .admin.run(format_nvm(after, 1));
  }
  SECTION("a Format NVM on a queue whose Connect is missing") {
    NvmeTcpQueue(wire, {.tcp = {.initiator_port = 999}, .connect = false, .queue = 0})
        .run(format_nvm(after, 1));
  }
  SECTION("a reply to Identify that crosses a Format NVM") {
    const NvmeCommand identify = identify_namespace({before});
    admin.submit(identify, 50);
    admin.run(format_nvm(after, 1).on_namespace(0xFFFFFFFF));
    admin.transfer(identify, 50);
    admin.complete(identify, 50);
  }
  SECTION("Namespace Management") { admin.run(NvmeCommand(0x0D, 1).dword(10, 1)); }
  SECTION("a notice that a namespace has changed") { admin.run(NvmeCommand(0x0C).with_result(0x040002)); }
  SECTION("Format In Progress") { io.run(nvme_range(0x0C, 0, 1).failing(0x084)); }
  run_nvme_traffic(io, after);
  CHECK(outcome(result()) == one_flipped_bit);
  CHECK(result().units.at(result().last().unit.value()).source == events::Source::inferred);
}

TEST_CASE_METHOD(NvmeHost, "a command that waited behind a hole is not checked by a later format") {
  const std::vector<NvmeFormat> formats{{1, 512, 16, 16}, {1, 512, 16, 64}};
  admin.run(identify_namespace(formats));
  admin.run(identify_nvm_namespace(formats));
  const std::size_t lost = wire.packets.size();
  io.run(NvmeCommand(0x00, 1));
  io.run(nvme_read(100, NvmeBlocks(formats[0], {.first_ref = 100}, 1)));
  admin.run(format_nvm(formats[1], 1));
  CHECK(outcome(analyse(dropped(wire.packets, lost))) == "0 intervals, 1 unverified");
}

TEST_CASE_METHOD(NvmeHost, "a Format NVM of all namespaces is not listed as one") {
  admin.run(format_nvm({}, 0).on_namespace(0xFFFFFFFF));
  CHECK(units(result()) == "none");
}

TEST_CASE_METHOD(NvmeHost, "a Format NVM that cannot reach a namespace leaves its format known") {
  controller.identify(guard64);
  SECTION("the controller formats one at a time") {
    admin.run(NvmeCommand(0x06).dword(10, 1).returning(Buffer(4096)));
    admin.run(format_nvm({}, 0).on_namespace(2));
  }
  SECTION("another subsystem") {
    NvmeTcpController(wire, {.tcp = {.initiator_port = 41000}, .subsystem = "nqn.other"})
        .admin.run(format_nvm({}, 0));
  }
  run_nvme_traffic(io, guard64);
  CHECK(result().units.at(result().last().unit.value()).source == events::Source::observed);
}

TEST_CASE_METHOD(NvmeHost, "a namespace is one unit through any controller and host") {
  NvmeTcpController other(wire, {.tcp = {.initiator_host = 9}, .controller = 2, .host = "nqn.other"});
  const std::uint8_t nguid = GENERATE(std::uint8_t{0}, std::uint8_t{7});
  for (NvmeTcpController* each : {&controller, &other}) {
    each->admin.run(identify_namespace({{}}, 0, nguid));
    run_nvme_traffic(each->io, {});
  }
  CHECK(units(result()) == "type 1 512/1 observed");
}

TEST_CASE("Identify applies to the I/O queues of a controller whose Connects are missing") {
  Wire wire;
  NvmeTcpController controller(wire, {.tcp = {.handshake = false}, .connect = false});
  const NvmeFormat format{2, 512, 16, 32, false, 40};
  controller.identify(format);
  controller.io.run(nvme_read(100, NvmeBlocks(format, {5, 6}, 1).set_tags(0, 7, 5)));
  CHECK(findings(analyse(wire.packets)) == "storage_tag read 100");
}

}  // namespace t10pi::test
