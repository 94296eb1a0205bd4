#include "cli/shell.h"
#include "support/catch.h"

namespace t10pi::test {

TEST_CASE("compare tells by its exit status what it found") {
  const Shell shell;
  REQUIRE(shell.status(
              R"(cp "$S/iscsi-middlebox-at-initiator.pcap" a; cp "$S/iscsi-middlebox-at-target.pcap" b)") ==
          0);
  const Ran ran = shell.run("t10pi compare a - < b");
  CHECK(ran.status == 1);
  CHECK(has(ran.out, "WRITE (10), LUN 0, LBA 57677246"));
  CHECK(has(ran.out, "DIFFERS: 2 blocks changed between the two points."));
  CHECK(shell.status("t10pi compare a a") == 0);
  CHECK(shell.status(R"(t10pi compare a "$S/fcoe-tape-crc32c-faults.pcap")") == 3);
  for (const char* wrong : {"a", "a b a", "- -", "a b -o b"})
    CHECK(shell.status(std::string("t10pi compare ") + wrong) == 2);
  CHECK(has(shell.run("t10pi compare a absent").err, "absent: "));

  const std::string json = shell.out("t10pi compare a b --format json | python3 -m json.tool --compact");
  CHECK(has(json, R"("verdict":"differs")"));
  CHECK(has(json, R"("matched":66,"only_in_first":0,"only_in_second":0)"));
  CHECK(has(json, R"("direction":"write","lun":0,"lba":57677246,"interval":0,"first_command":62)"));
  CHECK(has(json, R"("bytes":[{"offset":90,"first":54,"second":55}])"));
}

}  // namespace t10pi::test
