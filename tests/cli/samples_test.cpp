#include <cstdlib>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>

#include "cli/shell.h"
#include "support/catch.h"
#include "support/frames/pcap_file.h"

namespace t10pi::test {
namespace {

using nlohmann::json;

// Each entry as text, with only those of `keys` that it has.
std::vector<std::string> project(const json& entries, const std::vector<std::string>& keys) {
  std::vector<std::string> texts;
  for (const json& entry : entries) {
    json kept;
    for (const std::string& key : keys) {
      if (entry.contains(key)) kept[key] = entry[key];
    }
    texts.push_back(kept.dump());
  }
  return texts;
}

void require_same_set(const json& actual, const json& expected, const std::vector<std::string>& keys) {
  CHECK_THAT(project(actual, keys), Catch::Matchers::UnorderedEquals(project(expected, keys)));
}

// A fault made with a random value may fit a signature by chance, so only the named causes are held to.
void require_causes(const json& actual, const json& expected) {
  const std::vector<std::string> keys{"kind", "direction", "lba", "block", "interval", "actual", "cause"};
  const std::vector<std::string> reported = project(actual, keys);
  for (const json& finding : expected) {
    if (finding["cause"] == "unknown") continue;
    CHECK_THAT(reported, Catch::Matchers::VectorContains(project(json::array({finding}), keys).front()));
  }
}

int expected_status(const json& expected) {
  for (const json& finding : expected["findings"]) {
    if (finding["severity"] == "error") return 1;
  }
  return expected["intervals"] == 0 ? 3 : 0;
}

bool in_command_order(const json& entries, const char* key) {
  return std::is_sorted(entries.begin(), entries.end(),
                        [&](const json& a, const json& b) { return a[key] < b[key]; });
}

}  // namespace

TEST_CASE("Every sample gives its expected results") {
  const std::string name = GENERATE(from_range(sample_names()));
  CAPTURE(name);
  const Shell shell;
  const json expected = json::parse(shell.out("cat \"$S/" + name + ".expected.json\""));
  const Ran ran = shell.run("t10pi check --format json \"$S/" + name + ".pcap\"");
  CHECK(ran.status == expected_status(expected));
  CHECK(ran.err.empty());
  const json capture = json::parse(ran.out)["captures"][0];

  CHECK(capture["totals"]["intervals"] == expected["intervals"]);
  CHECK(capture["totals"]["escaped"] == expected["escaped"]);
  CHECK(capture["totals"]["unverified"] == 0);
  CHECK(capture["totals"]["omitted"] == 0);
  CHECK(capture["warnings"] == json::array());
  require_same_set(capture["units"], expected["units"],
                   {"lun", "type", "block_length", "intervals_per_block", "method"});
  require_same_set(
      capture["findings"], expected["findings"],
      {"kind", "lun", "direction", "lba", "block", "interval", "expected", "actual", "severity"});
  require_same_set(capture["command_findings"], expected["command_findings"],
                   {"kind", "lun", "direction", "lba", "block"});
  require_causes(capture["findings"], expected["findings"]);
  CHECK(in_command_order(capture["findings"], "command"));
  CHECK(in_command_order(capture["command_findings"], "command"));

  std::uint64_t in_units = 0;
  for (const json& unit : capture["units"]) in_units += unit["totals"]["intervals"].get<std::uint64_t>();
  CHECK(in_units == expected["intervals"]);
}

TEST_CASE("Every NVMe and RDMA sample gives its expected results") {
  const Shell shell;
  std::istringstream names(shell.out(R"(cd "$S"; ls nvme/*.pcap rdma/*.pcap | sed 's/.pcap$//')"));
  std::size_t count = 0;
  for (std::string name; std::getline(names, name); ++count) {
    CAPTURE(name);
    const json expected = json::parse(shell.out("cat \"$S/" + name + ".expected.json\""));
    const json capture =
        json::parse(shell.out("t10pi check --format json \"$S/" + name + ".pcap\""))["captures"][0];
    for (const char* key : {"commands", "intervals", "escaped"}) {
      if (expected.contains(key)) CHECK(capture["totals"][key] == expected[key]);
    }
    require_same_set(capture["findings"], expected["findings"],
                     {"kind", "lun", "direction", "lba", "interval", "expected", "actual", "severity"});
    require_same_set(capture["command_findings"], expected["command_findings"],
                     {"kind", "lun", "direction", "lba"});
    require_causes(capture["findings"], expected["findings"]);
  }
  CHECK(count >= 10);
}

TEST_CASE("The command list of every sample is complete and in order") {
  const std::string name = GENERATE(from_range(sample_names()));
  CAPTURE(name);
  const Shell shell;
  const std::string file = " \"$S/" + name + ".pcap\"";
  const json capture = json::parse(shell.out("t10pi check --format json" + file))["captures"][0];
  const json all = json::parse(shell.out("t10pi commands --format json" + file))["commands"];
  REQUIRE(all.size() == capture["totals"]["commands"]);
  for (std::size_t index = 0; index < all.size(); ++index) REQUIRE(all[index]["number"] == index + 1);
  CHECK(count_of(shell.run("t10pi commands" + file).out, "\n") == all.size() + 1);

  const json failed = json::parse(shell.out("t10pi commands --failed --format json" + file))["commands"];
  std::set<std::uint64_t> numbers;
  for (const json& command : failed) {
    numbers.insert(command["number"].get<std::uint64_t>());
    CHECK((command["result"] == "error" || command["result"] == "warning" || command["status"] != "GOOD"));
  }
  for (const json& finding : capture["findings"]) {
    if (finding["severity"] == "error") CHECK(numbers.contains(finding["command"].get<std::uint64_t>()));
  }
}

TEST_CASE("Public captures give their command counts, no error and status 3") {
  const Shell shell;
  if (shell.lacks("test -f \"$T10PI_PUBLIC_CAPTURES/expected.json\"")) return;
  const json expected = json::parse(shell.out("cat \"$T10PI_PUBLIC_CAPTURES/expected.json\""));
  REQUIRE(expected.size() == 13);
  for (const auto& [name, numbers] : expected.items()) {
    if (T10PI_HAS_WIRETAP == 0 && name.ends_with(".gz")) continue;
    const std::string file = "\"$T10PI_PUBLIC_CAPTURES/" + name + "\"";
    CAPTURE(file);
    const Ran ran = shell.run("t10pi check --format json " + file);
    CHECK(ran.status == 3);
    const json capture = json::parse(ran.out)["captures"][0];
    CHECK(capture["totals"]["commands"] == numbers["commands"]);
    CHECK(capture["totals"]["intervals"] == 0);
    CHECK(capture["totals"]["errors"] == 0);
    CHECK(capture.contains("advice"));
    CHECK(shell.status("t10pi check --allow-empty " + file) == 0);
  }
}

}  // namespace t10pi::test
