// Logs and dumps, as a user meets them.
#include <fmt/core.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "cli/shell.h"
#include "support/catch.h"

namespace t10pi::test {
namespace {

using nlohmann::json;

json answers_in(const std::string& folder) {
  return json::parse(std::ifstream(T10PI_SAMPLES "/" + folder + "/expected.json"));
}

// The entries, each with only the keys that the model's first has.
json cut_down_to(const json& model, const json& entries) {
  if (model.empty()) return entries;
  json kept = json::array();
  for (const json& entry : entries) {
    kept.push_back(json::object());
    for (const auto& member : model[0].items()) kept.back()[member.key()] = entry.at(member.key());
  }
  return kept;
}

std::string sd_lines(const Exchange& exchange, const std::string& key) {
  std::string cdb;
  for (const std::uint8_t byte : exchange.cdb) cdb += fmt::format(" {:02x}", byte);
  return fmt::format(
      "sd 3:0:0:0: [sdb] tag#1 Sense Key : {} [current]\nsd 3:0:0:0: [sdb] tag#1 Add. Sense: Logical block "
      "guard check failed\n"
      "sd 3:0:0:0: [sdb] tag#1 CDB:{}\n",
      key, cdb);
}

}  // namespace

TEST_CASE("Every sample log gives the events that were planted") {
  const Shell shell;
  const json answers = answers_in("logs");
  REQUIRE(answers.size() >= 10);
  for (const auto& sample : answers.items()) {
    CAPTURE(sample.key());
    const json& expected = sample.value();
    const Ran ran = shell.run("t10pi log --format json \"$S/logs/" + sample.key() + '"');
    CHECK(ran.status == (expected["events"].empty() ? 3 : 1));
    const json events = json::parse(ran.out)["events"];
    CHECK(cut_down_to(expected["events"], events) == expected["events"]);
    for (const json& event : events) CHECK(event["cause"] == expected["cause"]);
  }
}

TEST_CASE("Every sample dump gives the format and the findings that were planted") {
  const Shell shell;
  const json answers = answers_in("dumps");
  REQUIRE(answers.size() >= 10);
  for (const auto& sample : answers.items()) {
    CAPTURE(sample.key());
    const json& expected = sample.value();
    const std::string pi_file =
        expected["pi_file"].is_null() ? "" : " --pi-file " + expected["pi_file"].get<std::string>();
    const Ran ran = shell.run("cd \"$S/dumps\"; t10pi blocks --format json " + sample.key() + pi_file);
    CHECK(ran.status == (expected["findings"].empty() ? 0 : 1));
    json checked = json::parse(ran.out)["captures"][0];
    CHECK(cut_down_to(expected["findings"], checked["findings"]) == expected["findings"]);
    CHECK(checked["units"][0]["transport"] == "file");
    for (const char* key : {"first_lba", "type", "block_length", "metadata_length", "guard_bits"})
      CHECK(checked["units"][0][key] == expected[key]);
    for (const char* key : {"intervals", "escaped"}) CHECK(checked["totals"][key] == expected[key]);
  }
}

TEST_CASE("Logs and dumps are read from pipes and compressed files") {
  const auto [plain, other] = GENERATE(table<std::string, std::string>({
      {"log k.log", "gzip <k.log | t10pi log -"},
      {"blocks d.bin", "cat d.bin | t10pi blocks -"},
      {"blocks d.bin", "gzip d.bin; t10pi blocks d.bin.gz"},
      {"blocks d.img --pi-file d.pi", "gzip <d.img | t10pi blocks - --pi-file <(cat d.pi)"},
  }));
  CAPTURE(other);
  const Shell shell;
  const std::string values = R"sh( --format json | grep -oP '"(lba|expected|actual)":\d+')sh";
  REQUIRE(shell.status(R"(cp "$S/logs/lio-ref-offset.log" k.log; cp "$S/dumps/nvme-ext-512-8-faults.bin" d.bin
      cp "$S/dumps/lio-512-faults.img" d.img; cp "$S/dumps/lio-512-faults.img.protection" d.pi)") == 0);
  const std::string expected = shell.out("t10pi " + plain + values);
  REQUIRE(count_of(expected, "actual") >= 4);
  CHECK(shell.out(other + values) == expected);
}

TEST_CASE("A log's report says who checked, what is hidden, and how to dump the blocks") {
  const std::string text = unwrapped(Shell().out("t10pi log \"$S/logs/lio-zeroed-rate-limited.log\""));
  for (const char* part :
       {"15 guard sdc PI of all zeros (zeroed_pi)", "READ (10), LBA 40960, 8 blocks, protect 1: 0B/10/01",
        "The device (LIO) made the check", "Rate limiting hid the kernel's lines about 4 commands",
        "ddpt if=/dev/sdc iflag=pt protect=3 cdbsz=16 bs=512 skip=40960 count=8", "FAIL 15 PI errors."}) {
    CAPTURE(part);
    CHECK(has(text, part));
  }
}

TEST_CASE("The closer look that a dump's report offers shows the failing bytes") {
  const Ran ran = Shell().run(R"sh(cd "$S/dumps"
      eval "$(t10pi blocks lio-512-faults.img --pi-file lio-512-faults.img.protection | sed -n 's/^Look closer: //p')")sh");
  CHECK(ran.status == 0);
  CHECK(has(ran.out, "LBA 222"));
  CHECK(has(ran.out, "^^ ^^ guard: expected 0xbaf2, found 0x0000"));
}

TEST_CASE("A dump's report comes in every format") {
  const Shell shell;
  const std::string blocks = "t10pi blocks \"$S/dumps/nvme-ext-4096-16-guard64-faults.bin\"";
  CHECK(has(shell.out(blocks + " --format csv --junit report.xml"),
            ",100006,,0,2178197094152297841,160542283358804328,"));
  CHECK(has(shell.out("cat report.xml"), "<failure"));
}

TEST_CASE("A file given to the wrong command gets the right one") {
  const auto [words, offer] = GENERATE(table<std::string, std::string>({
      {"check k.log", "t10pi log k.log"},
      {"k.log", "t10pi log k.log"},
      {"commands k.log", "t10pi log k.log"},
      {"blocks k.log", "t10pi log k.log"},
      {"check - <k.log", "t10pi log"},
      {"check d.bin", "t10pi blocks d.bin"},
      {"show d.bin --command 1", "t10pi blocks d.bin"},
      {"log d.bin", "t10pi blocks d.bin"},
      {"check d.img", "t10pi blocks d.img --pi-file d.img.protection"},
      {"blocks d.img", "t10pi blocks d.img --pi-file d.img.protection"},
      {"blocks d.img.protection", "t10pi blocks d.img --pi-file d.img.protection"},
      {"log c.pcap", "t10pi check c.pcap"},
      {"blocks c.pcap", "t10pi check c.pcap"},
      {"check c.pcap --log c.pcap", "t10pi check c.pcap"},
  }));
  CAPTURE(words);
  const Ran ran =
      Shell().run(R"(cp "$S/logs/lio-ref-offset.log" k.log; cp "$S/dumps/nvme-ext-512-8-clean.bin" d.bin
      cp "$S/dumps/lio-512-clean.img" d.img; cp "$S/dumps/lio-512-clean.img.protection" d.img.protection
      cp "$S/iscsi-type3-clean.pcap" c.pcap; t10pi )" +
                  words);
  CAPTURE(ran.err);
  CHECK(ran.status == 2);
  CHECK(has(ran.err, "'" + offer + "'"));
  CHECK(count_of(ran.err, "\n") == 1);
}

TEST_CASE("Without PI, --compare-data passes data that reads back, and fails data that does not") {
  const Shell shell;
  for (const std::string transport : {"iscsi", "fcoe"}) {
    const std::string file = " \"$S/" + transport + "-no-pi.pcap\"";
    const Ran plain = shell.run("t10pi check" + file);
    CHECK(plain.status == 3);
    const Ran compared = shell.run("t10pi check --compare-data --format json" + file);
    CHECK(compared.status == 0);
    CHECK(json::parse(compared.out)["captures"][0]["totals"]["compared"] > 0);
  }
  const Format bare{0, 512};
  const Payload older({}, 8, 2, 1);
  shell.write("lost.pcap",
              capture_of({read_capacity_16(bare), disk_write(bare, 8, older, 0),
                          disk_write(bare, 8, Payload({}, 8, 2, 2), 0), disk_read(bare, 8, older, 0)}));
  const Ran lost = shell.run("t10pi check --compare-data lost.pcap");
  CHECK(lost.status == 1);
  CHECK(has(lost.out, "stale_read"));
}

TEST_CASE("A log's events are found in a capture, and the wire is judged") {
  const Format format{1, 4096};
  const Exchange good = disk_read(format, 100, Payload(format, 100, 2));
  const Exchange bad = disk_read(format, 200, Payload(format, 200, 12).flip_bit(10));
  const Exchange good_write = disk_write(format, 300, Payload(format, 300, 1)).ending({0xB, 0x10, 1});
  const Exchange refused_read = disk_read(format, 400, Payload(format, 400, 1)).refused({0xB, 0x10, 1});
  const Exchange elsewhere = disk_read(format, 500, Payload(format, 500, 1));
  const Shell shell;
  shell.write("c.pcap", capture_of({read_capacity_16(format), good, bad, good_write, refused_read,
                                    elsewhere.on_lun(1), bad}));

  const std::string log = sd_lines(good, "Illegal Request") + sd_lines(bad, "Illegal Request") +
                          sd_lines(bad, "Illegal Request") + sd_lines(good_write, "Aborted Command") +
                          sd_lines(refused_read, "Aborted Command") + sd_lines(elsewhere, "Illegal Request") +
                          "sdc: guard tag error at sector 801 (rcvd 1234, want 0777)\n"
                          "sdc: guard tag error at sector 802 (rcvd 1234, want 0777)\n";
  const Ran ran =
      shell.run("cat >k.log <<'END'\n" + log + "END\nt10pi check c.pcap --log k.log --format json");
  const json expected = json::parse(
      R"([{"command": 2, "wire": "good"}, {"command": 3, "wire": "bad"}, {"command": 7, "wire": "bad"},
      {"command": 4, "wire": "good"}, {"command": 5, "wire": "unverified"}, {"command": null, "wire": "absent"},
      {"command": 2, "wire": "good"}, {"command": null, "wire": "absent"}])");
  const json events = json::parse(ran.out)["captures"][0]["log_events"];
  CHECK(cut_down_to(expected, events) == expected);
  CHECK(has(events.at(0)["wire_explanation"].get<std::string>(), "inside the host"));
  CHECK(has(events.at(3)["wire_explanation"].get<std::string>(), "after the capture point"));
  CHECK(has(shell.out("t10pi check c.pcap --log - <k.log"), "guard: bad in command 3"));
}

}  // namespace t10pi::test
