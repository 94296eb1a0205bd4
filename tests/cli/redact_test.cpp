#include "cli/shell.h"
#include "support/catch.h"

namespace t10pi::test {

TEST_CASE("redact and extract --redact keep the findings, and say what they removed") {
  const Shell shell;
  const std::string findings = " --format csv | cut -d, -f2,3,8-13,15";
  const std::string expected =
      shell.out(R"(cp "$S/iscsi-middlebox-at-target.pcap" in; t10pi check in)" + findings);
  REQUIRE(has(expected, "bit_flip"));

  const Ran whole = shell.run("t10pi redact in -o whole");
  CHECK(whole.status == 0);
  CHECK(has(unwrapped(whole.out), "bytes of user data with filler"));
  CHECK(has(unwrapped(whole.out), "gives the same findings and causes"));
  CHECK(shell.out("t10pi check whole" + findings) == expected);
  CHECK(shell.out("cat in | t10pi redact - -o - | t10pi check -" + findings) == expected);
  CHECK(has(shell.out("t10pi redact in -o whole --format json | python3 -m json.tool"),
            R"("reproduces": true)"));

  CHECK(has(shell.out("t10pi extract in --command 62 --redact -o one"), "The one you chose is command"));
  CHECK(shell.out("t10pi check one" + findings) == expected);
  CHECK(shell.out("grep -lac com.example in whole one") == "in");
  CHECK(shell.status("t10pi redact in") == 2);
  CHECK(shell.status("t10pi redact in -o in") == 2);
}

}  // namespace t10pi::test
