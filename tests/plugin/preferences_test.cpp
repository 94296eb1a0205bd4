#include "plugin/results.h"
#include "plugin/sandbox.h"
#include "plugin/scenes.h"
#include "support/catch.h"

namespace t10pi::test {

TEST_CASE("the preferences act as the command line's options") {
  // With no discovery, tags that are not the LBA could be those of type 3.
  const Format format{.type = 1, .block_length = 4096};
  const Exchange read = disk_read(format, 10, Payload(format, 5000, 4));
  const Sandbox sandbox(iscsi_capture({read, read.on_lun(7)}));
  const std::string preferences = "-2 -o t10pi.type:1 -o t10pi.block_length:4096";
  const std::string options = "--type 1 --block-length 4096";

  const Element dissection = sandbox.dissect(preferences);
  CHECK(dissection.first("t10pi.unit.source").value == "user");
  CHECK(dissection.all("t10pi.ref_tag.bad").size() == 8);
  check_same_results(shown_results(dissection), reported_results(sandbox.check(options)));

  const Results one_unit = shown_results(sandbox.dissect(preferences + " -o t10pi.lun:7"));
  CHECK(one_unit.findings.size() == 4);
  check_same_results(one_unit, reported_results(sandbox.check("--lun 7 " + options)));
}

TEST_CASE("the number of intervals in a block can be set") {
  const Format format{.type = 3, .block_length = 1024, .intervals_per_block = 2};
  // No guard verifies, so the layout cannot be inferred.
  const Sandbox sandbox(iscsi_capture({disk_read(format, 0, Payload(format, 0, 1).flip_bit(0).flip_bit(1))}));
  const Element dissection =
      sandbox.dissect("-2 -o t10pi.type:3 -o t10pi.block_length:1024 -o t10pi.intervals_per_block:2");
  CHECK(dissection.all("t10pi.guard.bad").size() == 2);
}

TEST_CASE("the tape method can be set") {
  const Sandbox sandbox(iscsi_capture({inquiry(tape_device), tape_write(tape_block(Lbp::rs_crc, 1000))}));
  CHECK(sandbox.matching("t10pi.block_crc.status == \"Good\"", "-o t10pi.tape_method:rs-crc").size() == 1);
  CHECK(sandbox.matching("t10pi.block_crc.bad", "-o t10pi.tape_method:crc32c").size() == 1);
}

TEST_CASE("the owner of the application tag can be set") {
  const Format format{.type = 2};
  const Exchange read{.cdb = read_cdb(32, {.blocks = 1, .app_tag = 1, .app_tag_mask = 0xFFFF}),
                      .data_in = Payload(format, 0, 1).set_app_tags(2).bytes()};
  const Sandbox sandbox(iscsi_capture({read_capacity_16(format), read}));
  CHECK(sandbox.matching("t10pi.error", "-o t10pi.ato:1").size() == 1);
  CHECK(sandbox.matching("t10pi.error", "-o t10pi.ato:0").empty());
}

TEST_CASE("the comparison with earlier writes can be turned off") {
  const Payload old_data({}, 0, 1, 1);
  const Sandbox sandbox(iscsi_capture({read_capacity_16({}), disk_write({}, 0, old_data),
                                       disk_write({}, 0, Payload({}, 0, 1, 2)), disk_read({}, 0, old_data)}));
  CHECK(sandbox.matching("t10pi.stale_read && t10pi.command_finding.write_in").size() == 1);
  CHECK(sandbox.matching("t10pi.stale_read", "-o t10pi.ledger_memory:0").empty());
}

TEST_CASE("data without PI is compared on request") {
  const auto write = [](std::uint64_t seed) {
    return Exchange{.cdb = write_cdb(10, {.blocks = 1, .protect = 0}), .data_out = random_bytes(512, seed)};
  };
  const Exchange read{.cdb = read_cdb(10, {.blocks = 1, .protect = 0}), .data_in = random_bytes(512, 1)};
  const Sandbox sandbox(iscsi_capture({read_capacity_16({.type = 0}), write(1), read, write(2), read}));
  CHECK(sandbox.matching("t10pi.error || t10pi.result.compared", "-2").empty());

  const Element dissection = sandbox.dissect("-2 -o t10pi.compare_data:TRUE");
  CHECK(dissection.all("t10pi.result.compared").size() == 2);
  CHECK(dissection.all("t10pi.stale_read").size() == 1);
  CHECK(dissection.all("t10pi.error").size() == 1);
}

TEST_CASE("impossible preferences are refused, and the capture is still checked") {
  const std::string preference =
      GENERATE("t10pi.intervals_per_block:3", "t10pi.lun:seven", "t10pi.metadata_length:65544",
               "t10pi.metadata_length:8 -o t10pi.guard_bits:64");
  CAPTURE(preference);
  const Ran ran =
      Sandbox(flipped_read()).run_unprivileged("tshark -r capture.pcap -Y t10pi.error -o " + preference);
  CHECK(ran.err.find("preferences are ignored") != std::string::npos);
  CHECK(lines_of(ran.out).size() == 1);
}

}  // namespace t10pi::test
