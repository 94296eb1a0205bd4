#include <fmt/format.h>
#include <fmt/ranges.h>

#include <ostream>

#include "redact/redact.h"
#include "report/json.h"
#include "report/wording.h"

namespace t10pi::redact {
namespace {

std::string proof_text(const Result& result) {
  if (result.reproduces) return "Checking the new capture gives the same findings and causes.";
  if (result.changed == 0)
    return "Checking the new capture does not give the same findings; they depend on more of the original.";
  return fmt::format("Checking the new capture gives other findings, causes or counts for {} of {}: {}{}.",
                     report::grouped(result.changed), report::counted(result.commands, "command"),
                     fmt::join(result.first_changed, ", "),
                     result.changed > result.first_changed.size() ? ", ..." : "");
}

}  // namespace

std::vector<std::string> summary(const Result& result) {
  using report::counted;
  const Removed& removed = result.removed;
  std::vector<std::string> sentences{
      fmt::format("Replaced {} of user data with filler.", counted(removed.user_bytes, "byte")),
      fmt::format(
          "Replaced {} of initiators and targets, {} of devices, and all addresses and serial numbers.",
          counted(removed.names, "name"), counted(removed.identifiers, "identifier")),
      fmt::format("Zeroed {} of other commands' data, but for formats, settings and lists of blocks.",
                  counted(removed.other_bytes, "byte")),
  };
  if (removed.tuples != 0) {
    sentences.push_back(fmt::format("Replaced the PI of {}, where it may have been user data.",
                                    counted(removed.tuples, "block")));
  }
  if (removed.bytes_without_command != 0)
    sentences.push_back(
        fmt::format("Zeroed {} that belong to no command.", counted(removed.bytes_without_command, "byte")));
  sentences.push_back(fmt::format(
      "Copied none of the {}: authentication, other traffic, retransmissions, padding and comments are gone.",
      counted(removed.frames, "frame")));
  if (removed.unread_frames != 0) {
    sentences.push_back(
        fmt::format("Dropped {} that could not be read and may have held storage traffic; the new capture "
                    "does not show that.",
                    counted(removed.unread_frames, "frame")));
  }
  sentences.emplace_back(
      "Kept commands, LUNs, LBAs, sizes, times, statuses, guards and tags, and which blocks are zero or "
      "equal.");
  if (result.was_cut_short)
    sentences.emplace_back("The original is cut short, and was read as far as its last whole frame.");
  sentences.push_back(proof_text(result));
  return sentences;
}

void write_json(std::ostream& out, const Result& result, const std::string& output_path) {
  std::vector<std::string> sentences = summary(result);
  for (std::string& sentence : sentences) sentence = report::json_string(sentence);
  const Removed& removed = result.removed;
  out << fmt::format(
             R"({{"schema": {}, "file": {}, "frames": {}, "commands": {}, "reproduces": {}, "changed": {}, "first_changed": [{}],)",
             report::json_schema_version, report::json_string(output_path), result.frames, result.commands,
             result.reproduces, result.changed, fmt::join(result.first_changed, ", "))
      << "\n "
      << fmt::format(
             R"("removed": {{"frames": {}, "user_bytes": {}, "other_bytes": {}, "tuples": {}, "names": {}, )"
             R"("identifiers": {}, "bytes_without_command": {}, "unread_frames": {}}},)",
             removed.frames, removed.user_bytes, removed.other_bytes, removed.tuples, removed.names,
             removed.identifiers, removed.bytes_without_command, removed.unread_frames)
      << fmt::format("\n \"summary\": [{}]}}\n", fmt::join(sentences, ", "));
}

}  // namespace t10pi::redact
