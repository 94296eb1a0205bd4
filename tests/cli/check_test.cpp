#include "cli/shell.h"
#include "support/catch.h"
#include "support/frames/pcap_file.h"
#include "support/frames/rewrite.h"

namespace t10pi::test {
namespace {

const Format type1;

Exchange write_with_tag_offset(std::uint64_t lba, std::size_t blocks) {
  return disk_write(type1, lba, Payload(type1, lba - 63, blocks, lba));
}

// The "type" and "source" of each unit in turn, as "1 user 3 observed".
std::string types_with(const Shell& shell, const std::string& options) {
  return shell.out("t10pi check --format json three.pcap " + options +
                   R"sh( | sed -nE 's/.*"type":(\w+).*"source":"(\w+)".*/\1 \2/p' | xargs)sh");
}

}  // namespace

TEST_CASE("Over several captures the worst status wins, and all are reported") {
  const Shell shell;
  REQUIRE(shell.status(R"(ln -s "$S/iscsi-type3-clean.pcap" good; ln -s "$S/iscsi-type3-faults.pcap" bad
                          ln -s "$S/iscsi-no-pi.pcap" plain)") == 0);
  CHECK(shell.status("t10pi check good good") == 0);
  CHECK(shell.status("t10pi check good plain") == 3);
  CHECK(shell.status("t10pi check --allow-empty good plain") == 0);
  CHECK(shell.status("t10pi check plain bad good") == 1);
  const Ran ran = shell.run("t10pi check bad missing good plain");
  CHECK(ran.status == 2);
  CHECK(has(ran.out, "4 captures: 1 unreadable, 1 fail, 1 inconclusive, 1 pass."));
  CHECK(has(ran.err, "missing"));
}

TEST_CASE("The report does not depend on the number of jobs") {
  const Shell shell;
  const std::string serial = shell.out("t10pi check --format json --jobs 1 \"$S\"/*.pcap");
  CHECK(count_of(serial, "\"file\":") == sample_names().size());
  CHECK(shell.out("t10pi check --format json --jobs 7 \"$S\"/*.pcap") == serial);
}

TEST_CASE("An inconclusive report says why") {
  const Format plain{0, 512, 0};
  const Payload payload(type1, 8, 4);
  const Packets protected_io = capture_of({read_capacity_16(type1), disk_read(type1, 8, payload)});
  Exchange bare_read = disk_read(type1, 8, payload, 0);
  bare_read.data_in = payload.user_data();
  Packets unknown_link = protected_io;
  for (Packet& packet : unknown_link) packet.link = 147;

  struct Case {
    std::string reason;
    Packets packets;
    int with_allow_empty = 0;
  };
  const std::vector<Case> cases{
      {"no_packets", {}},
      {"no_scsi", capture_of({})},
      {"no_io", capture_of({inquiry()})},
      {"not_formatted", capture_of({read_capacity_16(plain), bare_read})},
      {"pi_not_requested", capture_of({read_capacity_16(type1), bare_read})},
      {"no_pi", capture_of({bare_read})},
      {"tape_unprotected", capture_of({inquiry(tape_device), tape_write(tape_block(Lbp::off, 1024))})},
      {"all_escaped",
       capture_of({read_capacity_16(type1), disk_read(type1, 8, Payload(payload).set_app_tags(0xFFFF))})},
      {"all_unverified", snapped(protected_io, 400), 3},
      {"unreadable_frames", unknown_link, 3},
  };
  const Shell shell;
  for (const Case& entry : cases) {
    CAPTURE(entry.reason);
    shell.write("in.pcap", entry.packets);
    const Ran ran = shell.run("t10pi check --format json in.pcap");
    CAPTURE(ran.out);
    CHECK(ran.status == 3);
    CHECK(has(ran.out, "\"reason\": \"" + entry.reason + "\""));
    CHECK(has(ran.out, "\"advice\": "));
    CHECK(shell.status("t10pi check --allow-empty in.pcap") == entry.with_allow_empty);
  }
}

TEST_CASE("Lost data passes with a count, and fails under --strict") {
  const Payload payload(type1, 8, 32);
  const Packets whole = capture_of({read_capacity_16(type1), disk_read(type1, 8, payload), inquiry()});
  const Shell shell;
  shell.write("whole.pcap", whole);
  shell.write("holed.pcap", dropped(whole, index_of(whole, payload.data(7).first(16))));
  CHECK(shell.status("t10pi check --strict whole.pcap") == 0);
  CHECK(shell.status("t10pi check --strict holed.pcap") == 1);
  const Ran ran = shell.run("t10pi check holed.pcap");
  CHECK(ran.status == 0);
  CHECK(has(ran.out, "could not be verified"));
  CHECK(has(ran.out, "capture_gap"));
}

TEST_CASE("Format options after --lun go to that unit") {
  std::vector<Exchange> exchanges;
  for (const std::uint64_t lun : {0U, 1U, 2U}) {
    exchanges.push_back(read_capacity_16(type1).on_lun(lun));
    exchanges.push_back(disk_read(type1, 8, Payload(type1, 8, 4)).on_lun(lun));
  }
  const Shell shell;
  shell.write("three.pcap", capture_of(exchanges));
  CHECK(types_with(shell, "") == "1 observed 1 observed 1 observed");
  CHECK(types_with(shell, "--type 3") == "3 user 3 user 3 user");
  CHECK(types_with(shell, "--lun 1 --type 3") == "1 observed 3 user 1 observed");
  CHECK(types_with(shell, "--type 3 --lun 1") == "1 observed 3 user 1 observed");
  CHECK(types_with(shell, "--type 3 --lun 1 --block-length 512") == "1 observed 3 user 1 observed");
  CHECK(types_with(shell, "--lun 0 --lun 2 --type 3") == "3 user 1 observed 3 user");
  CHECK(types_with(shell, "--lun 0 --type 3 --lun 2 --type 2") == "3 user 1 observed 2 user");
  CHECK(types_with(shell, "--type 3 --lun 0 --type 2 --lun 2") == "3 user 1 observed 2 user");
  CHECK(types_with(shell, "--type 3 --lun 0 --type 2 --lun 1 --ato 1") == "2 user 3 user 3 user");
}

TEST_CASE("Parts with --join, and standard input, give the report of the whole file") {
  const Packets whole = load_sample("iscsi-type1-faults");
  const auto middle = whole.begin() + std::ssize(whole) / 2;
  const Shell shell;
  shell.write("whole", whole);
  shell.write("a", {whole.begin(), middle});
  shell.write("b", {middle, whole.end()});
  const std::string rest = " --format json | grep -v '\"files\\?\":'";
  const std::string expected = shell.out("t10pi check whole" + rest);
  REQUIRE(has(expected, "stale_read"));
  CHECK(shell.out("t10pi check --join a b" + rest) == expected);
  CHECK(shell.out("cat whole | t10pi check -" + rest) == expected);
  CHECK(shell.out("t10pi commands --join a b") == shell.out("t10pi commands whole"));
  CHECK_FALSE(has(shell.out("t10pi check whole --ledger-memory 0" + rest), "stale_read"));
}

TEST_CASE("Ctrl-C on a pipe that stays open still prints the report") {
  // The file is more than the pipe holds at first, so t10pi is reading by the time that cat ends.
  const Ran ran = Shell().run(R"(mkfifo pipe; t10pi check - <pipe & reader=$!
                                 exec 3>pipe; cat "$S/iscsi-type1-clean.pcap" >&3
                                 kill -INT $reader; wait $reader)");
  CHECK(ran.status == 0);
  CHECK(has(ran.out, "until interrupted"));
  CHECK(has(ran.out, "\nPASS"));
}

TEST_CASE("Blocks that fail alike are one line") {
  const Shell shell;
  shell.write("in.pcap", capture_of({read_capacity_16(type1), write_with_tag_offset(2048, 8)}));
  const std::string text = shell.out("t10pi check in.pcap");
  CAPTURE(text);
  CHECK(has(unwrapped(text), "LBA 2048-2055 8 reference tags expected 0x00000800 found 0x000007c1"));
  CHECK(count_of(text, "expected 0x") == 1);
  CHECK(text.find("Causes") < text.find("Units"));
  CHECK(text.find("Units") < text.find("Findings"));
  CHECK(text.find("Findings") < text.find("Coverage"));
  CHECK(text.find("Coverage") < text.find("FAIL"));
}

TEST_CASE("The text stays short when much fails, and still shows the rare cause") {
  std::vector<Exchange> exchanges{read_capacity_16(type1)};
  for (std::uint64_t n = 1; n <= 200; ++n) exchanges.push_back(write_with_tag_offset(n * 1000, 8));
  exchanges.push_back(disk_read(type1, 77, Payload(type1, 77, 2).flip_bit(1)));
  const Shell shell;
  shell.write("in.pcap", capture_of(exchanges));
  const std::string text = shell.out("t10pi check --max-findings 1000 in.pcap");
  CAPTURE(text);
  CHECK(count_of(text, "\n") < 60);
  CHECK(has(text, "1,600"));
  CHECK(has(text, "Command 202"));
  CHECK(has(unwrapped(text), "leaves out 601 findings"));
  CHECK(count_of(shell.out("t10pi check --verbose in.pcap"), "  Command ") == 201);
}

}  // namespace t10pi::test
