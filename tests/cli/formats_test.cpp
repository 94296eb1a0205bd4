#include <algorithm>

#include "cli/shell.h"
#include "support/catch.h"
#include "support/frames/iscsi.h"
#include "support/frames/pcap_file.h"
#include "support/frames/rewrite.h"

namespace t10pi::test {
namespace {

constexpr const char* validate =
    R"(/usr/bin/python3 "$SOURCE/tests/cli/validate_json.py" "$SOURCE/analyzer/report/report.schema.json" )";

// A capture with one finding, whose names and file name attack terminals, XML and spreadsheets.
void write_hostile(const Shell& shell) {
  Wire wire;
  IscsiSession session(wire, {.initiator_name = "=cmd|' /C calc'!A0,\"\x1b]0;title\x07\xff",
                              .target_name = "@SUM(1)]]></failure>&\r\n\xe2\x80\xae\xc2\x9b"});
  session.run(read_capacity_16({}));
  session.run(disk_read({}, 8, Payload({}, 8, 2).flip_bit(1)));
  shell.write("+1<\x1b[2J\xfe\n.pcap", wire.packets);
}

std::string xpath(const Shell& shell, const std::string& expression) {
  return shell.out("xmllint --xpath '" + expression + "' report.xml");
}

}  // namespace

TEST_CASE("JSON output holds to the schema") {
  const Shell shell;
  if (shell.lacks("/usr/bin/python3 -c 'import jsonschema'")) return;
  write_hostile(shell);
  shell.write("late.pcap", dropped_at_random(dropped(load_sample("iscsi-type3-faults"), 0, 80), 9, 1));
  shell.write("cut.pcap", snapped(load_sample("fcoe-type1-faults"), 200));
  const Ran ran = shell.run(R"(t10pi check --format json "$S"/*.pcap ./*.pcap missing >check.json
                               t10pi check --format json --join --type 2 --max-findings 1 late.pcap cut.pcap >join.json
                               t10pi commands --format json "$S/iscsi-tape-rscrc-faults.pcap" >tape.json
                               t10pi log --format json "$S"/logs/*.log missing >log.json
                               t10pi check --format json late.pcap --log "$S/logs/lio-ref-offset.log" >logged.json
                               t10pi blocks --format json "$S/dumps/nvme-ext-4096-16-guard64-faults.bin" >dump.json
                               t10pi commands --format json late.pcap >late.json
                               t10pi commands --format json missing >missing.json
                               )" +
                            std::string(validate) + "*.json");
  CAPTURE(ran.err);
  CHECK(ran.status == 0);
  CHECK(shell.status(std::string(validate) + "<(sed 's/\"actual\":/\"found\":/' check.json)") == 1);
}

TEST_CASE("The manual names every JSON field and CSV column") {
  const Shell shell;
  CHECK(shell
            .out(R"sh({ t10pi check --format json "$S"/*.pcap missing | grep -oP '"\K[a-z_]+(?=":)'
                         t10pi check --format csv missing | tr , '\n'; } | sort -u >names
                       test "$(wc -l <names)" -gt 50 || echo too few
                       grep -oP '`\K[a-z_]+(?=`)' "$SOURCE/docs/cli.md" | sort -u | comm -13 - names)sh")
            .empty());
}

TEST_CASE("The manual names every JSON field of a log") {
  CHECK(
      Shell()
          .out(
              R"sh(t10pi log --format json "$S"/logs/*.log missing | grep -oP '"\K[a-z_]+(?=":)' | sort -u >names
                       test "$(wc -l <names)" -gt 25 || echo too few
                       grep -oP '`\K[a-z_]+(?=`)' "$SOURCE/docs/logs.md" | sort -u | comm -13 - names)sh")
          .empty());
}

TEST_CASE("JUnit has a case for each unit, and failures carry the explanation") {
  const Shell shell;
  if (shell.lacks("xmllint --version")) return;
  const Ran ran =
      shell.run(R"(t10pi check --junit report.xml "$S"/iscsi-{two-luns,type3-clean,no-pi}.pcap missing)");
  CHECK(has(ran.out, "Summary"));
  CHECK(xpath(shell, "count(//testsuite)") == "4");
  CHECK(xpath(shell, "count(//testsuite[1]/testcase/failure[contains(., \"consistent\")])") == "2");
  CHECK(xpath(shell, "count(//testsuite[2]/testcase[not(failure|error|skipped)])") == "1");
  CHECK(xpath(shell, "count(//testsuite[3]/testcase[not(skipped)])") == "0");
  CHECK(xpath(shell, "count(//testsuite[4]/testcase/error)") == "1");
  CHECK(xpath(shell,
              "count(//*[@tests][@tests != count(.//testcase) or @failures != count(.//failure) or "
              "@errors != count(.//error) or @skipped != count(.//skipped)])") == "0");
}

TEST_CASE("CSV has a row for each finding, and as many cells in each") {
  const Shell shell;
  const std::string cells =
      R"sh(t10pi check --format csv "$S/iscsi-type1-faults.pcap" | sed 's/"[^"]*"//g')sh";
  CHECK(shell.out(cells + " | awk -F, '{ print NF }' | uniq -c | xargs") == "42 21");
  CHECK(shell.out(cells + " | grep ,misplaced_block, | cut -d, -f2,3,8-13") ==
        "ref_tag,error,read,16854561,,0,16854561,26234643");
  CHECK(shell.out(cells + " | grep ,stale_read, | cut -d, -f3,8,9") == "error,read,24388598");
}

TEST_CASE("Hostile names stay text in every output") {
  const Shell shell;
  write_hostile(shell);
  const std::string command = GENERATE("check", "check --format json", "check --format csv",
                                       "check --format junit", "check --verbose *.pcap", "show --command 2");
  CAPTURE(command);
  const std::string text = shell.out("t10pi " + command + " *.pcap");
  CHECK(has(text, "calc"));
  CHECK(std::ranges::all_of(text, [](char c) { return c == '\n' || (c >= ' ' && c <= '~'); }));
}

TEST_CASE("Hostile names make no formula and no markup") {
  const Shell shell;
  write_hostile(shell);
  const std::string row = shell.out("t10pi check --format csv *.pcap | tail -n +2");
  CHECK(row.starts_with("'+1<"));
  CHECK(has(row, R"(,"'=cmd|' /C calc'!A0,""\x1b]0;title\x07\xff",'@SUM(1))"));
  if (shell.lacks("xmllint --version")) return;
  CHECK(shell.status("t10pi check --format junit -o report.xml *.pcap") == 1);
  CHECK(has(xpath(shell, "string(//failure)"), "]]></failure>&"));
}

}  // namespace t10pi::test
