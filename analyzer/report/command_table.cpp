#include "report/command_table.h"

#include <fmt/core.h>

#include <ostream>

#include "report/json.h"
#include "report/safe_text.h"
#include "report/wording.h"

namespace t10pi::report {
namespace {

constexpr std::string_view columns =
    "{:>7} {:>8} {:<15} {:>4} {:>3} {:<22} {:>11} {:>6} {:>4} {:<15} {:>9} {}";

template <typename Number>
std::string cell(const std::optional<Number>& number) {
  return number ? std::to_string(*number) : "-";
}

Ink result_ink(events::Result result) {
  switch (result) {
    case events::Result::no_pi: return Ink::dim;
    case events::Result::good: return Ink::green;
    case events::Result::note: return Ink::cyan;
    case events::Result::unverified:
    case events::Result::warning: return Ink::yellow;
    case events::Result::error: return Ink::red;
  }
  return Ink::plain;
}

std::string text_row(const Page& page, const events::Command& command) {
  return fmt::format(columns, command.number, command.start.frame, time_of_day(command.start.time),
                     cell(command.unit), command.lun.text(), command.name,
                     command.lba ? std::to_string(command.lba->value) : "-", cell(command.blocks),
                     cell(command.is_nvme() ? command.prinfo : command.protect), command.status_text(),
                     command.status ? duration_text(command.start.time, command.end.time) : "-",
                     page.paint(result_ink(command.result), name(command.result)));
}

}  // namespace

bool failed(const events::Command& command) {
  if (command.result >= events::Result::warning || command.aborted) return true;
  constexpr std::uint8_t condition_met = 0x04;
  if (!command.status || command.status == scsi::status_good) return false;
  if (command.status == condition_met && !command.is_nvme()) return false;
  // A tape reports filemarks and short blocks this way.
  return !command.sense || (command.sense->key != scsi::sense_key::no_sense &&
                            command.sense->key != scsi::sense_key::recovered_error);
}

CommandTable::CommandTable(std::ostream& out, Format format, const TextStyle& style, bool failed_only,
                           std::string file)
    : out_(out),
      page_(out, style),
      json_(format == Format::json),
      failed_only_(failed_only),
      file_(std::move(file)) {}

void CommandTable::on_command_end(const events::Command& command) {
  ended_.add({command.number - 1, command.number}, [](Range /*fresh*/) {});
  if (!failed_only_ || failed(command)) {
    waiting_[command.number] = json_ ? command_json(command) : text_row(page_, command);
  }
  if (waiting_.size() > max_waiting_rows) ended_.add({0, waiting_.begin()->first});
  while (!waiting_.empty() && waiting_.begin()->first <= ended_.prefix_end()) {
    write_row(waiting_.begin()->second);
    waiting_.erase(waiting_.begin());
  }
}

void CommandTable::finish(const scan::Outcome& outcome) {
  for (const auto& [number, row] : waiting_) write_row(row);
  waiting_.clear();
  if (!has_rows_ && (json_ || !outcome.error)) write_head();
  if (!json_) return;
  out_ << (has_rows_ ? "\n]" : "]");
  if (outcome.error) out_ << ", \"error\": " << json_string(safe_text(*outcome.error));
  out_ << "}\n";
}

void CommandTable::write_head() {
  if (json_) {
    out_ << fmt::format(R"({{"schema": {}, "file": {}, "commands": [)", json_schema_version,
                        json_string(file_));
  } else {
    page_.line(
        page_.paint(Ink::bold, fmt::format(columns, "COMMAND", "FRAME", "TIME (UTC)", "UNIT", "LUN", "NAME",
                                           "LBA", "BLOCKS", "PROT", "STATUS", "LATENCY", "RESULT")));
  }
}

void CommandTable::write_row(const std::string& row) {
  if (!has_rows_) write_head();
  if (json_) {
    out_ << (has_rows_ ? ",\n  " : "\n  ") << row;
  } else {
    page_.line(row);
  }
  has_rows_ = true;
}

}  // namespace t10pi::report
