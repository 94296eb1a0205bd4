#include <fmt/core.h>

#include <ostream>
#include <utility>

#include "hostlog/explanation.h"
#include "hostlog/next_steps.h"
#include "hostlog/writers.h"
#include "report/json.h"
#include "report/verdict.h"

namespace t10pi::hostlog {
namespace {

using report::json_string;

// The members of one object, on one line.
class Members {
 public:
  Members& raw(std::string_view key, std::string_view json) {
    text_ += fmt::format("{}\"{}\":{}", text_.empty() ? "" : ",", key, json);
    return *this;
  }
  // Null if it is empty.
  Members& string(std::string_view key, std::string_view value) {
    return raw(key, value.empty() ? "null" : json_string(value));
  }
  Members& number(std::string_view key, std::optional<std::uint64_t> value) {
    return raw(key, value ? std::to_string(*value) : "null");
  }
  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] std::string object() const { return "{" + text_ + "}"; }

 private:
  std::string text_;
};

template <typename Item, typename ToJson>
std::string json_list(const std::vector<Item>& items, ToJson to_json) {
  std::string list;
  for (const Item& item : items) list += (list.empty() ? "" : ",") + to_json(item);
  return "[" + list + "]";
}

std::string cdb_in_hex(const std::vector<std::uint8_t>& cdb) {
  std::string text;
  for (const std::uint8_t byte : cdb) text += fmt::format("{:02x}", byte);
  return text;
}

std::string file_json(const Log& log) {
  const auto step_json = [](const Step& step) {
    return Members()
        .string("text", step.text)
        .raw("commands", json_list(step.commands, json_string))
        .object();
  };
  Members members;
  members.string("file", log.file)
      .number("lines", log.lines)
      .number("events", log.count())
      .number("omitted", log.omitted)
      .number("suppressed", log.suppressed)
      .raw("interrupted", log.stopped ? "true" : "false")
      .raw("notes", json_list(notes(log), json_string))
      .raw("next_steps", json_list(next_steps(log), step_json));
  if (log.error) members.string("error", *log.error);
  return members.object();
}

}  // namespace

std::string json_members(const Log& log, const Event& event) {
  const LoggedCommand& command = event.command;
  const bool counts_sectors = event.position && event.position->counting == Counting::sector_plus_index;
  return Members()
      .string("file", log.file)
      .number("line", event.line)
      .string("device", event.device)
      .string("kind", event.kind ? name(*event.kind) : "")
      .number("lba", event.lba)
      .number("expected", event.expected)
      .number("actual", event.actual)
      .string("expected_hex", event.expected ? event.hex(*event.expected) : "")
      .string("actual_hex", event.actual ? event.hex(*event.actual) : "")
      .string("cause", event.cause ? causes::name(*event.cause) : "")
      .raw("names_bad_block", event.names_bad_block ? "true" : "false")
      .number("sector", counts_sectors ? event.position->value : event.sector)
      .number("block_length", event.block_length)
      .string("checked_by", event.checker == Checker::unknown ? "" : name(event.checker))
      .string("command_name", command.name)
      .string("direction", command.direction ? name(*command.direction) : "")
      .number("first_lba", command.lba)
      .number("blocks", command.blocks)
      .string("cdb", cdb_in_hex(command.cdb))
      .string("status", outcome_text(event))
      .string("explanation", explanation(event))
      .text();
}

void write_json(std::ostream& out, std::span<const Log> logs) {
  out << "{\n\"schema\":" << report::json_schema_version
      << ",\n\"verdict\":" << json_string(name(verdict(logs))) << ",\n\"events\":[";
  const char* separator = "\n";
  for (const Log& log : logs) {
    for (const Event& event : log.events)
      out << std::exchange(separator, ",\n") << '{' << json_members(log, event) << '}';
  }
  out << "\n],\n\"files\":[";
  separator = "\n";
  for (const Log& log : logs) out << std::exchange(separator, ",\n") << file_json(log);
  out << "\n]\n}\n";
}

}  // namespace t10pi::hostlog
