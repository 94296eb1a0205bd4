#include "report/command_table.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <ostream>

#include "report/json.h"
#include "report/safe_text.h"
#include "report/wording.h"

namespace t10pi::report {
namespace {

constexpr std::string_view columns = "{:>7} {:>8} {:<15} {:>4} {:>3} {:<22} {:>11} {:>6} {:>4} {:<15} {:>9} ";
constexpr std::string_view block_columns = "{:<6} {:<6} {}";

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

std::string text_cells(const events::Command& command) {
  return fmt::format(columns, command.number, command.start.frame, time_of_day(command.start.time),
                     cell(command.unit), command.lun.text(), command.name,
                     command.lba ? std::to_string(command.lba->value) : "-", cell(command.blocks),
                     cell(command.is_nvme() ? command.prinfo : command.protect), command.status_text(),
                     command.status ? duration_text(command.start.time, command.end.time) : "-");
}

std::string guard_text(const scan::BlockEvent& block, std::uint64_t guard) {
  return fmt::format("0x{:0{}x}", guard, block.guard_digits);
}

std::string text_row(const Page& page, const events::Command& command,
                     const std::optional<scan::BlockEvent>& block) {
  if (!block) return text_cells(command) + page.paint(result_ink(command.result), name(command.result));
  return text_cells(command) + fmt::format(block_columns, scan::verb(block->effect), guards_text(*block),
                                           block_result_text(page, *block));
}

std::string json_row(const events::Command& command, const std::optional<scan::BlockEvent>& block) {
  std::string row = command_json(command);
  if (!block) return row;
  std::vector<std::string> in_hex;
  in_hex.reserve(block->guards.size());
  for (const std::uint64_t guard : block->guards) in_hex.push_back(json_string(guard_text(*block, guard)));
  row.pop_back();
  return row + fmt::format(R"(,"action":{},"guards":[{}],"guards_hex":[{}],"block_result":{},"remark":{}}})",
                           json_string(scan::verb(block->effect)), fmt::join(block->guards, ","),
                           fmt::join(in_hex, ","), json_string(name(block->result)),
                           json_string(block->remark));
}

}  // namespace

std::string guards_text(const scan::BlockEvent& block) {
  constexpr std::size_t most_shown = 8;
  std::vector<std::string> shown;
  for (std::size_t at = 0; at < std::min(block.guards.size(), most_shown); ++at)
    shown.push_back(guard_text(block, block.guards[at]));
  if (block.guards.size() > most_shown) shown.emplace_back("...");
  return shown.empty() ? "-" : fmt::to_string(fmt::join(shown, ","));
}

std::string block_result_text(const Page& page, const scan::BlockEvent& block) {
  return page.paint(result_ink(block.result), name(block.result)) + (block.remark.empty() ? "" : ": ") +
         block.remark;
}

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
                           std::string file, bool by_block)
    : out_(out),
      page_(out, style),
      json_(format == Format::json),
      failed_only_(failed_only),
      by_block_(by_block),
      file_(std::move(file)) {}

void CommandTable::add(const events::Command& command, const std::optional<scan::BlockEvent>& block) {
  ended_.add({command.number - 1, command.number}, [](Range /*fresh*/) {});
  if ((!failed_only_ || failed(command)) && (!by_block_ || block)) {
    waiting_[command.number] = json_ ? json_row(command, block) : text_row(page_, command, block);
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
    page_.line(page_.paint(
        Ink::bold,
        fmt::format(columns, "COMMAND", "FRAME", "TIME (UTC)", "UNIT", "LUN", "NAME", "LBA", "BLOCKS", "PROT",
                    "STATUS", "LATENCY") +
            (by_block_ ? fmt::format(block_columns, "ACTION", "GUARD", "RESULT FOR THE BLOCKS") : "RESULT")));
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
