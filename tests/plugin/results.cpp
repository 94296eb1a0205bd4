#include "plugin/results.h"

#include <algorithm>
#include <fstream>
#include <iterator>
#include <map>
#include <nlohmann/json.hpp>
#include <sstream>

#include "support/catch.h"

namespace t10pi::test {
namespace {

using nlohmann::json;

template <typename... Words>
std::string line(const Words&... words) {
  std::ostringstream text;
  ((text << words << ' '), ...);
  return text.str();
}

Results sorted(Results results) {
  for (auto* list : {&results.findings, &results.command_findings, &results.frames, &results.causes}) {
    std::ranges::sort(*list);
  }
  std::ranges::sort(results.error_frames);
  const auto repeated = std::ranges::unique(results.error_frames);
  results.error_frames.erase(repeated.begin(), repeated.end());
  return results;
}

std::string severity_of(const Element& item) {
  const std::string& label = item.first("_ws.expert.severity").label;
  if (label.ends_with("Error")) return "error";
  if (label.ends_with("Warning")) return "warning";
  return label.ends_with("Note") ? "note" : label;
}

// The frame that an item is about.
std::uint64_t home(const Element& item) {
  const Element* link = item.child("t10pi.belongs_in");
  return link != nullptr ? link->number() : item.frame;
}

void add_interval(Results& results, const Element& interval, std::uint64_t lun,
                  const std::string& direction) {
  ++results.intervals;
  results.escaped += interval.all("t10pi.escaped").size();
  const bool tape = interval.child("t10pi.block") != nullptr;
  for (const std::string kind : {"guard", "app_tag", "storage_tag", "ref_tag", "block_crc"}) {
    const std::string field = "t10pi." + kind;
    for (std::size_t left = interval.all(field + ".bad").size(); left > 0; --left) {
      REQUIRE(field_of(interval, kind) != nullptr);
      const Element& value = *field_of(interval, kind);
      CHECK(interval.first(field + ".status").label.ends_with("Bad"));
      results.findings.push_back(
          line(kind, lun, direction, interval.first(tape ? "t10pi.block" : "t10pi.lba").number(),
               tape ? 0 : interval.first("t10pi.interval").number(),
               interval.first(value.name + ".expected").number(), value.number(), severity_of(value)));
      results.frames.push_back(line(home(interval), results.findings.back()));
      for (const Element* cause : value.all("t10pi.cause"))
        results.causes.push_back(line(home(interval), cause->value));
    }
  }
}

void add_command(Results& results, const Element& command) {
  const std::uint64_t lun = command.first("t10pi.lun").number();
  std::string direction;
  for (const Element& item : command.children) {
    if (item.name == "t10pi.direction") {
      direction = item.value;
    } else if (item.name == "t10pi.cause") {
      results.causes.push_back(line(home(item), item.value));
    } else if (item.name == "t10pi.command_finding") {
      const Element* lba = item.child("t10pi.command_finding.lba");
      results.command_findings.push_back(line(item.value, lun, lba != nullptr ? lba->number() : 0));
      results.frames.push_back(line(home(item), results.command_findings.back(), severity_of(item)));
      CHECK(item.all("t10pi." + item.value).size() == 1);
    } else if (item.child("t10pi.guard.status") != nullptr || item.child("t10pi.block_crc") != nullptr) {
      add_interval(results, item, lun, direction);
    }
  }
}

// What a revision replaces.
void forget_judgements(Results& results) {
  for (const std::string& finding : results.command_findings) {
    std::erase_if(results.frames,
                  [&](const std::string& at) { return at.find(' ' + finding) != std::string::npos; });
  }
  results.command_findings.clear();
  results.causes.clear();
}

void append(Results& results, const Results& more) {
  results.intervals += more.intervals;
  results.escaped += more.escaped;
  for (const auto list :
       {&Results::findings, &Results::command_findings, &Results::frames, &Results::causes}) {
    std::ranges::copy(more.*list, std::back_inserter(results.*list));
  }
}

std::uint64_t number(const json& object, const char* key) {
  return object.contains(key) && object[key].is_number() ? object[key].get<std::uint64_t>() : 0;
}

std::string word(const json& object, const char* key) { return object.value(key, ""); }

Results results_of(const json& capture, const json& totals) {
  Results results{.intervals = number(totals, "intervals"), .escaped = number(totals, "escaped")};
  for (const json& finding : capture.at("findings")) {
    const std::uint64_t frame = number(finding, "frame");
    results.findings.push_back(line(word(finding, "kind"), number(finding, "lun"), word(finding, "direction"),
                                    number(finding, "lba") + number(finding, "block"),
                                    number(finding, "interval"), number(finding, "expected"),
                                    number(finding, "actual"), word(finding, "severity")));
    results.frames.push_back(line(frame, results.findings.back()));
    results.causes.push_back(line(frame, word(finding, "cause")));
    if (word(finding, "severity") == "error") results.error_frames.push_back(frame);
  }
  for (const json& finding : capture.at("command_findings")) {
    const std::uint64_t frame = number(finding, "frame");
    results.command_findings.push_back(line(word(finding, "kind"), number(finding, "lun"),
                                            number(finding, "lba") + number(finding, "block")));
    results.frames.push_back(line(frame, results.command_findings.back(), word(finding, "severity")));
    if (word(finding, "severity") == "error") results.error_frames.push_back(frame);
  }
  return sorted(results);
}

}  // namespace

const Element* field_of(const Element& interval, const std::string& kind) {
  for (const char* width : {"", "32", "64"}) {
    if (const Element* field = interval.child("t10pi." + kind + width)) return field;
  }
  return nullptr;
}

std::vector<const Element*> intervals_in(const Element& tree) {
  std::vector<const Element*> found = tree.holding("t10pi.guard.status");
  std::ranges::copy(tree.holding("t10pi.block_crc"), std::back_inserter(found));
  return found;
}

Results shown_results(const Element& dissection) {
  std::map<std::uint64_t, Results> commands;
  for (const Element* command : dissection.all("t10pi.command")) {
    Results& shown = commands[command->number()];
    if (!command->all("t10pi.revised").empty()) forget_judgements(shown);
    add_command(shown, *command);
  }
  Results results;
  for (const auto& [command, shown] : commands) append(results, shown);
  for (const Element* error : dissection.all("t10pi.error")) results.error_frames.push_back(error->frame);
  return sorted(results);
}

Results reported_results(const std::string& text) {
  const json capture = json::parse(text).at("captures").at(0);
  return results_of(capture, capture.at("totals"));
}

Results expected_results(const std::string& sample) {
  return expected_results_in(T10PI_SAMPLES "/" + sample + ".expected.json");
}

Results expected_results_in(const std::filesystem::path& file) {
  const json expected = json::parse(std::ifstream(file));
  return results_of(expected, expected);
}

void check_same_counts(const Results& actual, const Results& expected) {
  CHECK(actual.intervals == expected.intervals);
  CHECK(actual.escaped == expected.escaped);
  CHECK(actual.findings == expected.findings);
  CHECK(actual.command_findings == expected.command_findings);
}

void check_same_results(const Results& actual, const Results& expected) {
  check_same_counts(actual, expected);
  CHECK(actual.frames == expected.frames);
  CHECK(actual.causes == expected.causes);
}

}  // namespace t10pi::test
