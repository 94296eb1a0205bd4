#include <algorithm>

#include "plugin/sandbox.h"
#include "plugin/scenes.h"
#include "support/catch.h"
#include "support/frames/pcap_file.h"
#include "support/frames/rewrite.h"

namespace t10pi::test {
namespace {

constexpr std::size_t iscsi_header = 48;

bool has(const std::string& text, std::string_view part) { return text.find(part) != std::string::npos; }

std::uint64_t bytes_at(const Packets& packets, const Element& field, std::size_t size) {
  return get_be(packets.at(field.frame - 1).bytes, field.offset, size);
}

// The count on the first line of a statistics tree that starts with `name`.
std::uint64_t counted(const std::string& tree, const std::string& name) {
  const std::size_t at = tree.find(" " + name + " ");
  return at == std::string::npos ? 0 : std::stoull(tree.substr(at + name.size() + 1));
}

}  // namespace

TEST_CASE("each interval shows its tuple, and highlights its bytes") {
  const Format format{.type = 2, .block_length = 4096, .intervals_per_block = 8};
  const Payload payload = Payload(format, 100, 3).set_app_tags(0x1234);
  const Packets packets = iscsi_capture({read_capacity_16(format), disk_write(format, 100, payload)}, 4000);
  const Element dissection = Sandbox(packets).dissect();

  const auto intervals = dissection.holding("t10pi.guard");
  REQUIRE(intervals.size() == 24);
  for (std::size_t index = 0; index < intervals.size(); ++index) {
    const Element& interval = *intervals[index];
    CHECK(interval.first("t10pi.lba").number() == 100 + index / 8);
    CHECK(interval.first("t10pi.interval").number() == index % 8);
    CHECK(interval.first("t10pi.guard").number() == payload.guard(index));
    CHECK(interval.first("t10pi.guard.expected").number() == t10_crc(payload.data(index)));
    CHECK(interval.first("t10pi.guard.status").label == "Guard status: Good");
    CHECK(bytes_at(packets, interval.first("t10pi.guard"), 2) == payload.guard(index));
    CHECK(interval.first("t10pi.app_tag").hex == "1234");
    CHECK(bytes_at(packets, interval.first("t10pi.ref_tag"), 4) == payload.ref_tag(index));
  }
}

TEST_CASE("a tuple that is split over frames is shown whole, with links to its parts") {
  const Payload payload = Payload({}, 0x01020304, 1).set_app_tags(0xABCD);
  const Packets packets =
      iscsi_capture({read_capacity_16({}), disk_read({}, 0x01020304, payload)}, iscsi_header + 512 + 3);
  const Element dissection = Sandbox(packets).dissect("-2");

  const Element& interval = *dissection.holding("t10pi.guard").at(0);
  const auto parts = interval.all("t10pi.part_in");
  REQUIRE(parts.size() == 2);
  CHECK(parts[0]->number() == interval.frame - 1);
  CHECK(parts[1]->number() == interval.frame);
  CHECK(parts[1]->hex == "cd01020304");
  CHECK(std::stoul(interval.first("t10pi.guard").hex, nullptr, 16) == payload.guard(0));
  CHECK(interval.first("t10pi.app_tag").hex == "abcd");
  CHECK(bytes_at(packets, interval.first("t10pi.ref_tag"), 4) == 0x01020304);
  CHECK(dissection.first("t10pi.continues_in").frame == interval.frame - 1);
}

TEST_CASE("a 32-byte command shows its CDB and format, and links to its failure and status") {
  const Format format{.type = 2};
  const BlockFields fields{.lba = 0x123456789,
                           .blocks = 8,
                           .protect = 1,
                           .ref_tag = 0x500,
                           .app_tag = 0x1200,
                           .app_tag_mask = 0xFF00};
  const Payload payload = Payload(format, 0x500, 8).set_app_tags(0x1234).set_ref_tag(4, 7);
  const Exchange write{.cdb = write_cdb(32, fields), .data_out = payload.bytes()};
  const Packets packets =
      iscsi_capture({read_capacity_16(format), mode_sense({.pages = control_page({.ato = true})}),
                     write.ending({0xB, 0x10, 3})});
  const Element dissection = Sandbox(packets).dissect("-2");

  const Element& command = *dissection.holding("t10pi.cdb").at(0);
  CHECK(command.first("t10pi.cdb.name").value == "WRITE (32)");
  CHECK(command.first("t10pi.cdb.lba").number() == 0x123456789);
  CHECK(command.first("t10pi.cdb.blocks").number() == 8);
  CHECK(has(command.first("t10pi.cdb.protect").label, "1 (PI is sent"));
  CHECK(command.first("t10pi.cdb.ref_tag").number() == 0x500);
  CHECK(command.first("t10pi.cdb.app_tag").number() == 0x1200);
  CHECK(command.first("t10pi.cdb.app_tag_mask").number() == 0xFF00);
  CHECK(command.first("t10pi.unit.type").number() == 2);
  CHECK(command.first("t10pi.unit.learned_in").number() == dissection.first("t10pi.discovery.prot_en").frame);
  CHECK(command.first("t10pi.first_failure_in").number() == dissection.first("t10pi.ref_tag.bad").frame);
  CHECK(command.first("t10pi.status_in").number() == packets.size());
  CHECK(command.first("t10pi.app_tag.expected").number() == 0x1200);

  const Element& status = dissection.children.back();
  CHECK(status.first("t10pi.command_in").number() == command.frame);
  CHECK(has(status.first("t10pi.status").label, "reference tag check failed"));
  CHECK(status.first("t10pi.result").value == "error");
  CHECK(status.first("t10pi.command_finding").value == "device_reported");
}

TEST_CASE("discovery frames show their protection fields") {
  const Format format{.type = 3, .block_length = 4096, .intervals_per_block = 4};
  const Packets packets = iscsi_capture(
      {inquiry(), extended_inquiry({.app_tag = false}), read_capacity_16(format),
       mode_sense({.pages = control_page({.ato = true})}), format_unit(format, true),
       inquiry(tape_device).on_lun(1), mode_select({.pages = data_protection_page(Lbp::crc32c)}).on_lun(1)});
  const Element dissection = Sandbox(packets).dissect();
  const auto field = [&](const std::string& name) { return dissection.first("t10pi.discovery." + name); };

  CHECK(field("protect").number() == 1);
  CHECK(field("grd_chk").number() == 1);
  CHECK(field("app_chk").number() == 0);
  CHECK(has(field("p_type").label, "type 3"));
  CHECK(field("p_i_exponent").number() == 2);
  CHECK(field("block_length").hex == "00001000");
  CHECK(field("ato").number() == 1);
  CHECK(field("fmtpinfo").number() == 3);
  CHECK(field("lbp_method").hex == "02");
}

TEST_CASE("a flipped bit is named, located and explained") {
  const Packets packets = flipped_read();
  const Sandbox sandbox(packets);
  const Element dissection = sandbox.dissect("-2");
  const Element& cause = dissection.first("t10pi.cause");
  CHECK(cause.value == "bit_flip");
  CHECK(cause.first("t10pi.cause.byte").number() == 500);
  CHECK(cause.first("t10pi.cause.bit").number() == 4);
  CHECK(bytes_at(packets, cause.first("t10pi.cause.byte"), 1) == flipped_payload().data(3)[500]);
  CHECK(has(dissection.first("t10pi.diagnosis").first("t10pi.explanation").value, "consistent with"));

  for (const std::string& line : lines_of(sandbox.tshark(""))) {
    CHECK(has(line, "[PI: bad guard] ") == (std::stoull(line) == cause.frame));
  }
  CHECK(has(sandbox.tshark("-q -z expert,error"), "Bad guard at LBA 2051"));
}

TEST_CASE("escaped and unverified intervals say why") {
  const Payload payload = Payload({}, 0, 16).set_app_tag(0, 0xFFFF).set_guard(0, 1);
  const Packets whole = iscsi_capture({read_capacity_16({}), disk_write({}, 0, payload)});
  const std::size_t lost = index_of(whole, payload.data(7).first(16));
  const Sandbox sandbox(dropped(whole, lost));
  const Element dissection = sandbox.dissect("-2");

  const Element& escaped = *dissection.holding("t10pi.escaped").at(0);
  CHECK(escaped.first("t10pi.guard.status").label == "Guard status: Unverified");
  CHECK(dissection.first("t10pi.unverified").value == "capture_gap");
  CHECK(dissection.first("t10pi.unverified").frame == lost);
  CHECK(dissection.first("t10pi.warning").value == "capture_gap");
  CHECK(dissection.all("t10pi.guard").size() + dissection.first("t10pi.result.unverified").number() == 16);
  CHECK(dissection.all("t10pi.error").empty());
  CHECK(has(sandbox.tshark("-2 -q -z expert"), "unverified: lost from the capture"));
}

TEST_CASE("frames without relevant SCSI get nothing") {
  const Exchange plain{.cdb = read_cdb(10, {.blocks = 8, .protect = 0}), .data_in = random_bytes(4096, 1)};
  const Packets packets = iscsi_capture({{.cdb = bare_cdb(0)}, read_capacity_16({.type = 0}), plain});
  CHECK(Sandbox(packets).matching("t10pi", "-2").size() == 1);

  constexpr int unknown_link_type = 9;
  CHECK(Sandbox(Packets{{.link = unknown_link_type, .bytes = Buffer(60)}}).matching("t10pi").empty());
}

TEST_CASE("a 64 KiB frame of the smallest intervals stays within Wireshark's limits") {
  const Format format{.type = 2, .block_length = 512, .intervals_per_block = 256};
  const Payload payload(format, 0, 25);
  const Sandbox sandbox(iscsi_capture({read_capacity_16(format), disk_read(format, 0, payload)}, 65000));
  const std::string guards = lines_of(sandbox.tshark("-T fields -e t10pi.guard")).back();
  CHECK(std::ranges::count(guards, 'x') == 25 * 256);
}

TEST_CASE("the statistics count each unit's intervals and findings") {
  const Packets packets = iscsi_capture({read_capacity_16({}), read_capacity_16({.type = 3}).on_lun(1),
                                         disk_read({}, 2048, flipped_payload()),
                                         disk_write({}, 0, Payload({}, 0, 3).set_app_tag(1, 0xFFFF)),
                                         disk_read({.type = 3}, 0, Payload({.type = 3}, 0, 5)).on_lun(1)});
  const std::string tree = Sandbox(packets).tshark(GENERATE("-q -z t10pi,tree", "-2 -q -z t10pi,tree"));
  INFO(tree);
  const std::string intervals = tree.substr(tree.find("\nIntervals"));
  CHECK(counted(intervals, "Unit 0: LUN 0, iSCSI, type 1, 512-byte blocks") == 11);
  CHECK(counted(intervals, "Unit 1: LUN 1, iSCSI, type 3, 512-byte blocks") == 5);
  CHECK(counted(tree, "escaped") == 1);
  CHECK(counted(tree, "guard (error)") == 1);
  CHECK(counted(tree, "bit_flip") == 1);
}

TEST_CASE("the colouring rule marks the frames with an error") {
  const Sandbox sandbox(flipped_read());
  REQUIRE(sandbox
              .run("mkdir -p .config/wireshark && cp " + shell_quoted(T10PI_COLOUR_RULE) +
                   " .config/wireshark/colorfilters")
              .status == 0);
  const auto rules = lines_of(sandbox.tshark("--color -T fields -e frame.coloring_rule.name"));
  CHECK(std::ranges::count(rules, "T10 PI error") == 1);
  CHECK(rules.at(sandbox.matching("t10pi.guard.bad").at(0) - 1) == "T10 PI error");
}

}  // namespace t10pi::test
