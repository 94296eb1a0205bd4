#include "report/json.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <ostream>

#include "compare/writers.h"

// Written a piece at a time: a damaged tape block can differ in millions of bytes.
namespace t10pi::compare {
namespace {

using report::json_string;

template <typename Named>
std::string name_or_null(const std::optional<Named>& value) {
  return value ? json_string(name(*value)) : "null";
}

void write_difference_json(std::ostream& out, const Difference& difference) {
  out << fmt::format(
      R"({{"kind": {}, "name": {}, "direction": {}, "lun": {}, "lba": {}, "interval": {}, "first_command": {}, )"
      R"("second_command": {}, "first_frame": {}, "second_frame": {}, "good_in": {}, "data_length": {}, )"
      R"("message": {}, "bytes": [)",
      json_string(name(difference.kind)), json_string(difference.name), name_or_null(difference.direction),
      difference.lun.number(), difference.lba ? std::to_string(difference.lba->value) : "null",
      difference.interval ? std::to_string(*difference.interval) : "null", difference.first_command,
      difference.second_command, difference.first_frame, difference.second_frame,
      name_or_null(difference.good_in), difference.data_length, json_string(describe(difference)));
  for (const std::uint32_t at : difference.offsets) {
    out << fmt::format(R"({}{{"offset": {}, "first": {}, "second": {}}})",
                       at == difference.offsets.front() ? "" : ", ", at, unsigned{difference.first[at]},
                       unsigned{difference.second[at]});
  }
  out << "]}";
}

std::string outer_fault_json(const OuterFault& fault) {
  std::vector<std::string> pairs;
  pairs.reserve(fault.commands.size());
  for (const auto& [first, second] : fault.commands) {
    pairs.push_back(fmt::format(R"({{"first_command": {}, "second_command": {}}})", first, second));
  }
  return fmt::format(R"({{"where": {}, "direction": {}, "count": {}, "commands": [{}]}})",
                     json_string(name(fault.where)), json_string(name(fault.direction)), fault.count,
                     fmt::join(pairs, ", "));
}

}  // namespace

void write_json(std::ostream& out, const Comparison& comparison) {
  std::vector<std::string> sentences = conclusions(comparison);
  for (std::string& sentence : sentences) sentence = json_string(sentence);
  std::vector<std::string> faults;
  faults.reserve(comparison.outer_faults.size());
  for (const OuterFault& fault : comparison.outer_faults) faults.push_back(outer_fault_json(fault));

  out << fmt::format(R"({{"schema": {}, "first": {}, "second": {}, "verdict": {}, "summary": {},)",
                     report::json_schema_version, json_string(comparison.first_file),
                     json_string(comparison.second_file), json_string(name(comparison.verdict)),
                     json_string(headline(comparison)))
      << fmt::format(
             "\n "
             R"("matched": {}, "only_in_first": {}, "only_in_second": {}, "bytes_compared": {}, )"
             R"("bytes_not_compared": {}, "unlisted": {},)",
             comparison.matched, comparison.only_in_first, comparison.only_in_second,
             comparison.bytes_compared, comparison.bytes_not_compared, comparison.unlisted)
      << fmt::format("\n \"conclusions\": [{}],\n \"outer_faults\": [{}],", fmt::join(sentences, ", "),
                     fmt::join(faults, ", "));
  if (comparison.error) out << "\n \"error\": " << json_string(*comparison.error) << ",";
  out << "\n \"differences\": [";
  for (const Difference& difference : comparison.differences) {
    out << (&difference == comparison.differences.data() ? "\n  " : ",\n  ");
    write_difference_json(out, difference);
  }
  out << (comparison.differences.empty() ? "]}\n" : "\n]}\n");
}

}  // namespace t10pi::compare
