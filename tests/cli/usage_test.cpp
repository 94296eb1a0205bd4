#include "cli/shell.h"
#include "support/catch.h"

namespace t10pi::test {

TEST_CASE("Trouble is status 2 and one line that names it") {
  const auto [script, named] = GENERATE(table<std::string, std::string>({
      {"t10pi", "command"},
      {"t10pi chekc good.pcap", "did you mean 'check'?"},
      {"t10pi verify good.pcap", "'verify' is not a command or a file; the commands are check, "},
      {"t10pi help shwo", "did you mean 'show'?"},
      {"t10pi --format json check good.pcap", "the command comes first"},
      {"t10pi good.pcap show --command 1", "the command comes first"},
      {"t10pi missing.pcap", "missing.pcap: No such file"},
      {"t10pi check", "needs a capture"},
      {"t10pi check --bogus good.pcap", "--bogus"},
      {"t10pi check good.pcap --type", "--type"},
      {"t10pi check --type 4 good.pcap", "--type: '4'"},
      {"t10pi check --block-length 0 good.pcap", "--block-length: '0'"},
      {"t10pi check --block-length 4294967808 good.pcap", "--block-length"},
      {"t10pi check --block-length 512 --intervals-per-block 3 good.pcap", "--intervals-per-block 3"},
      {"t10pi check --max-findings=-1 good.pcap", "--max-findings: '-1'"},
      {"t10pi check --max-findings 1e3 good.pcap", "--max-findings: '1e3'"},
      {"t10pi check --tape-method md5 good.pcap", "--tape-method: 'md5'"},
      {"t10pi check --jobs 0 good.pcap", "--jobs"},
      {"t10pi check --format xml good.pcap", "--format: 'xml'"},
      {"t10pi check --lun 1 good.pcap", "--lun"},
      {"t10pi check --type 1 --type 2 good.pcap", "--type is given twice"},
      {"t10pi check - - <good.pcap", "standard input"},
      {"t10pi check missing.pcap", "missing.pcap"},
      {"t10pi check $'new\\nline'", "new\\x0aline"},
      {": >empty.pcap; t10pi check empty.pcap", "empty.pcap"},
      {"seq 100 >notes.txt; t10pi check notes.txt", "notes.txt"},
      {"mkdir folder; t10pi check folder", "folder"},
      {"t10pi check good.pcap -o nowhere/report", "nowhere/report"},
      {"t10pi check good.pcap --junit nowhere/report", "nowhere/report"},
      {"t10pi check good.pcap -o same --junit ./same", "--junit"},
      {"t10pi check good.pcap -o /dev/full", "/dev/full"},
      {"t10pi check good.pcap >/dev/full", "standard output"},
      {"t10pi check good.pcap >&-", "standard output"},
      {"t10pi commands good.pcap >/dev/full", "standard output"},
      {"t10pi commands --format csv good.pcap", "--format: 'csv'"},
      {"t10pi commands good.pcap good.pcap", "--join"},
      {"t10pi commands missing.pcap", "missing.pcap"},
      {"t10pi check --guard-bits 8 good.pcap", "--guard-bits: '8'"},
      {"t10pi check --metadata-length 4 good.pcap", "--metadata-length: '4'"},
      {"t10pi check --metadata-length 8 --guard-bits 64 good.pcap", "--metadata-length 8 --guard-bits 64"},
      {"t10pi check good.pcap --log missing.log", "missing.log"},
      {"t10pi check - --log - <good.pcap", "standard input"},
      {"t10pi check --compare-data --ledger-memory 0 good.pcap", "--compare-data"},
      {"t10pi log", "needs a log"},
      {"t10pi log missing.log", "missing.log"},
      {"mkdir folder; t10pi log folder", "folder"},
      {"t10pi blocks missing.bin", "missing.bin"},
      {"mkdir folder; t10pi blocks folder", "folder"},
      {"t10pi blocks good.pcap good.pcap", "--pi-file"},
      {"t10pi blocks good.pcap --pi-file missing.meta", "missing.meta"},
      {"t10pi blocks good.pcap --first-lba x", "--first-lba: 'x'"},
      {"t10pi blocks \"$S/dumps/nvme-ext-512-8-clean.bin\" --show 5", "its first is 8192"},
      {"t10pi show good.pcap", "--command"},
      {"t10pi show good.pcap --command 1 --frame 1", "--command"},
      {"t10pi show good.pcap --command 9999", "9999"},
      {"t10pi extract good.pcap --command 1", "-o"},
  }));
  CAPTURE(script);
  const Ran ran = Shell().run("cp \"$S/iscsi-type1-commands-clean.pcap\" good.pcap; " + script);
  CHECK(ran.status == 2);
  CHECK(ran.out.empty());
  CHECK_THAT(ran.err, Catch::Matchers::StartsWith("t10pi: "));
  CHECK(has(ran.err, named));
  CHECK(count_of(ran.err, "\n") == 1);
}

TEST_CASE("No output overwrites an input, under any name") {
  const std::string script =
      GENERATE("check in.pcap -o in.pcap", "check in.pcap --junit link.pcap", "check - -o in.pcap <in.pcap",
               "commands in.pcap -o ./in.pcap", "log in.pcap -o in.pcap",
               "blocks /dev/null --pi-file in.pcap -o link.pcap", "show in.pcap --command 1 -o in.pcap",
               "extract in.pcap --command 1 -o link.pcap");
  CAPTURE(script);
  const Shell shell;
  CHECK(shell.status("cp \"$S/iscsi-type3-faults.pcap\" in.pcap; ln -s in.pcap link.pcap; t10pi " + script) ==
        2);
  CHECK(shell.status("cmp \"$S/iscsi-type3-faults.pcap\" in.pcap") == 0);
  CHECK(shell.out("ls -A") == "in.pcap\nlink.pcap");
}

TEST_CASE("A report that does not fit leaves the old one in place") {
  const Shell shell;
  CHECK(shell.status("echo old >report; ulimit -f 1; t10pi check \"$S/iscsi-type1-faults.pcap\" -o report") ==
        2);
  CHECK(shell.out("ls -A; cat report") == "report\nold");
}

TEST_CASE("File names that look like options, lists or commands are read") {
  const Shell shell;
  const Ran ran = shell.run(R"(for name in show '[a,b]' -x; do cp -- "$S/iscsi-type3-clean.pcap" "$name"; done
                               t10pi check show '[a,b]' -- -x)");
  CHECK(ran.status == 0);
  CHECK(has(ran.out, "3 captures: 3 pass"));
}

TEST_CASE("Files without a command are checked") {
  const std::string words =
      GENERATE("bad.pcap", "--strict ./bad.pcap", "- <bad.pcap", "chek", "-- bad.pcap chek");
  CAPTURE(words);
  const Shell shell;
  REQUIRE(shell.status("cp \"$S/iscsi-type3-faults.pcap\" bad.pcap; cp bad.pcap chek") == 0);
  const Ran ran = shell.run("t10pi " + words);
  CHECK(ran.status == 1);
  CHECK(ran.out == shell.run("t10pi check " + words).out);
}

TEST_CASE("The version is the project's") { CHECK(Shell().out("t10pi --version") == "t10pi " T10PI_VERSION); }

TEST_CASE("The manual, its page and the completion know every option that the help lists") {
  const std::string command =
      GENERATE("check", "log", "blocks", "commands", "show", "compare", "extract", "redact");
  CAPTURE(command);
  const Shell shell;
  const Ran help = shell.run("t10pi " + command + " --help");
  CHECK(help.status == 0);
  CHECK(has(help.out, "Example"));
  const std::string listed =
      shell.out("t10pi " + command + " --help | grep -oP '^  (-.,)?\\K--[a-z-]+' | sort | tee options");
  REQUIRE(has(listed, "--output"));
  CHECK(shell.out(". \"$SOURCE/analyzer/cli/completion.bash\"; COMP_WORDS=(t10pi " + command +
                  " --) COMP_CWORD=2; _t10pi; printf '%s\\n' \"${COMPREPLY[@]}\" | sort") == listed);
  CHECK(shell
            .out(R"(for page in analyzer/cli/t10pi.1 docs/cli.md; do
                       tr -d '\\' <"$SOURCE/$page" | grep -oP -- '--[a-z-]+' | sort -u | comm -13 - options
                     done)")
            .empty());
}

TEST_CASE("Colour is for terminals, and NO_COLOR turns it off") {
  const Shell shell;
  const std::string check = "t10pi check \"$S/iscsi-type1-faults.pcap\"";
  CHECK_FALSE(has(shell.out(check), "\x1b"));
  CHECK(has(shell.out(check + " --color always"), "\x1b[1;31mFAIL"));
  if (shell.lacks("script -qec true /dev/null")) return;
  CHECK(has(shell.out("script -qec '" + check + "' /dev/null"), "\x1b[1;31mFAIL"));
  CHECK(has(shell.out("NO_COLOR=1 script -qec '" + check + "' /dev/null"), "\nFAIL"));
  CHECK_FALSE(
      has(shell.out("script -qec '" + check + " -o report' /dev/null >/dev/null; cat report"), "\x1b"));
}

}  // namespace t10pi::test
