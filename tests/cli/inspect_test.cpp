#include "cli/shell.h"
#include "support/catch.h"
#include "support/frames/iscsi.h"
#include "support/frames/rewrite.h"

namespace t10pi::test {

TEST_CASE("commands lists in the order sent, not the order ended") {
  Wire wire;
  IscsiSession session(wire);
  session.run(read_capacity_16({}));
  session.start(disk_read({}, 100, Payload({}, 100, 1)));  // It never ends.
  Task slow = session.start(disk_read({}, 200, Payload({}, 200, 2).flip_bit(0)));
  session.run(disk_write({}, 300, Payload({}, 300, 3)));
  session.run(disk_read({}, 400, Payload({}, 400, 4)).refused({.key = 5, .asc = 0x21}));
  session.finish(slow);
  const Shell shell;
  shell.write("in.pcap", wire.packets);
  CHECK(shell.out("t10pi commands in.pcap | awk 'NR > 2 { print $1, $6, $8, $9 }' | xargs") ==
        "2 READ 100 1 3 READ 200 2 4 WRITE 300 3 5 READ 400 4");
  CHECK(shell.out("t10pi commands --failed in.pcap | awk 'NR > 1 { print $1 }' | xargs") == "3 5");
}

TEST_CASE("commands ends quietly when its reader leaves") {
  const Shell shell;
  shell.write("in.pcap", capture_of(std::vector<Exchange>(3000, inquiry())));
  const Ran ran = shell.run("t10pi commands in.pcap | head -n 1");
  CHECK(ran.status == 0);
  CHECK(ran.err.empty());
  CHECK(has(ran.out, "COMMAND"));
}

TEST_CASE("show lists every interval and marks the flipped byte") {
  Payload payload({}, 500, 3);
  payload.set_data(1, Buffer(512, 'A')).flip_bit(1, 291, 1);
  const Packets packets = capture_of({read_capacity_16({}), disk_read({}, 500, payload), inquiry()});
  const Shell shell;
  shell.write("in.pcap", packets);
  const Ran ran = shell.run("t10pi show in.pcap --command 2");
  CAPTURE(ran.out);
  CHECK(ran.status == 0);
  CHECK(has(ran.out, "88 20 00 00 00 00 00 00 01 f4 00 00 00 03 00 00"));
  CHECK(has(ran.out, "0x000001f4  good"));
  CHECK(has(ran.out, "0x000001f5  error: guard should be"));
  CHECK(has(ran.out, "0x000001f6  good"));
  CHECK(has(ran.out,
            "288  41 41 41 43 41 41 41 41  41 41 41 41 41 41 41 41  |AAACAAAAAAAAAAAA|\n"
            "                       ^^ suspect: byte 291, bit 1; 41 would verify\n"));
  CHECK_FALSE(has(ran.out, " 128  41"));
  CHECK(has(shell.out("t10pi show in.pcap --command 2 --verbose"), " 128  41"));

  const std::size_t frame = index_of(packets, payload.data(0).first(16)) + 1;
  CHECK(shell.run("t10pi show in.pcap --frame " + std::to_string(frame)).out == ran.out);
}

TEST_CASE("The command that a report suggests runs") {
  const Ran ran = Shell().run(R"sh(cp "$S/iscsi-tape-rscrc-faults.pcap" "./-it's here"
                                   eval "$(t10pi check -- -it* | sed -n 's/^Look closer: //p')")sh");
  CHECK(ran.status == 0);
  CHECK(has(ran.out, "suspect: byte"));
}

TEST_CASE("extract reproduces a command's findings") {
  const Shell shell;
  const std::string findings = " --format csv | grep ,constant_offset, | cut -d, -f2,3,8-13,15";
  const std::string expected =
      shell.out("cp \"$S/iscsi-type1-faults.pcap\" in.pcap; t10pi check in.pcap" + findings);
  REQUIRE(count_of(expected, "ref_tag") == 9);
  const Ran ran =
      shell.run(R"sh(number=$(t10pi check in.pcap --format csv | grep ,constant_offset, | cut -d, -f6 | uniq)
                                 t10pi extract in.pcap --command "$number" -o small.pcap)sh");
  CHECK(ran.status == 0);
  CHECK(has(ran.out, "small.pcap"));
  CHECK(shell.out("t10pi check small.pcap" + findings) == expected);
}

}  // namespace t10pi::test
