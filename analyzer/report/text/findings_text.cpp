#include "report/text/findings_text.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "report/safe_text.h"
#include "report/wording.h"

namespace t10pi::report {
namespace {

constexpr std::size_t runs_per_command = 4;

// Neighbours that fail alike.
template <typename Finding>
struct Run {
  const Finding* first = nullptr;
  const Finding* last = nullptr;
  std::uint64_t count = 1;
};

bool continues(const events::Finding& last, const events::Finding& next) {
  return next.index == last.index + 1 && next.direction == last.direction && next.severity == last.severity &&
         next.cause == last.cause;
}

bool continues(const events::CommandFinding& last, const events::CommandFinding& next) {
  return last.lba && next.lba == *last.lba + 1 && next.severity == last.severity &&
         next.message == last.message;
}

// The findings of one kind form their runs however those of other kinds lie between them.
template <typename Finding, typename Kind>
std::vector<Run<Finding>> collapse(const std::vector<Finding>& findings, Kind Finding::* kind) {
  std::vector<Run<Finding>> runs;
  std::map<Kind, std::size_t> latest;
  for (const Finding& finding : findings) {
    const auto [open, is_first] = latest.try_emplace(finding.*kind);
    if (!is_first && continues(*runs[open->second].last, finding)) {
      runs[open->second].last = &finding;
      ++runs[open->second].count;
    } else {
      open->second = runs.size();
      runs.push_back({&finding, &finding});
    }
  }
  std::ranges::stable_sort(runs, std::greater(), [](const Run<Finding>& run) { return run.first->severity; });
  return runs;
}

// Cuts `runs` down to what a page shows, and returns how many findings that leaves out.
template <typename Finding>
std::uint64_t shorten(std::vector<Run<Finding>>& runs, const Page& page) {
  std::uint64_t left_out = 0;
  for (; !page.verbose() && runs.size() > runs_per_command; runs.pop_back()) left_out += runs.back().count;
  return left_out;
}

std::string block_range(bool tape, pi::Lba first, pi::Lba last) {
  if (first == last) return fmt::format("{} {}", tape ? "block" : "LBA", first.value);
  return fmt::format("{} {}-{}", tape ? "blocks" : "LBA", first.value, last.value);
}

std::string place_text(const Run<events::Finding>& run, bool tape, const events::Unit* unit) {
  std::string blocks = block_range(tape, run.first->lba, run.last->lba);
  const std::uint32_t per_block = unit == nullptr ? 1 : unit->intervals_per_block.value_or(1);
  const bool whole_blocks = run.first->interval == 0 && run.last->interval + 1 >= per_block;
  if (whole_blocks) return blocks;
  if (run.count == 1) return fmt::format("{} interval {}", blocks, run.first->interval);
  if (run.first->lba == run.last->lba) {
    return fmt::format("{} intervals {}-{}", blocks, run.first->interval, run.last->interval);
  }
  return fmt::format("{} from interval {}", blocks, run.first->interval);
}

}  // namespace

void FindingsText::write_command(const events::Command& command, const events::Unit* unit) {
  std::string details = fmt::format("{}, {}", command.name, command.unit_name());
  if (const std::string extent = extent_text(command); !extent.empty()) details += ", " + extent;
  if (command.protect) details += fmt::format(", protect {}", *command.protect);
  if (command.prinfo) details += fmt::format(", PRINFO {:X}h", *command.prinfo);
  page_.line(fmt::format("  {}  {}: {}", page_.paint(Ink::bold, fmt::format("Command {}", command.number)),
                         details, command.status_text()));
  write_findings("    ", command, unit);
}

void FindingsText::write_findings(std::string_view indent, const events::Command& command,
                                  const events::Unit* unit) {
  write_interval_findings(indent, command, unit);
  const std::string under_label = std::string(indent) + "         ";
  for (const events::Diagnosis& diagnosis : command.diagnoses) {
    const bool first_time = advised_.emplace(diagnosis.cause, diagnosis.side).second;
    page_.paragraph(under_label, safe_text(first_time ? diagnosis.text() : diagnosis.evidence));
  }
  write_command_findings(indent, command);
}

void FindingsText::write_interval_findings(std::string_view indent, const events::Command& command,
                                           const events::Unit* unit) {
  auto runs = collapse(command.findings, &events::Finding::field);
  const std::uint64_t left_out = shorten(runs, page_) + command.unlisted_findings;
  std::vector<Page::Row> rows;
  for (const Run<events::Finding>& run : runs) {
    const events::Finding& first = *run.first;
    const bool many = run.count > 1;
    rows.push_back({page_.label(first.severity), first.frame != 0 ? fmt::format("frame {}", first.frame) : "",
                    place_text(run, command.tape, unit),
                    many ? counted(run.count, title(first.field)) : std::string(title(first.field)),
                    "expected " + hex_value(first, first.expected),
                    "found " + hex_value(first, first.actual) + (many ? " ..." : "")});
  }
  page_.table(indent, "llllll", rows);
  if (left_out != 0) page_.line(fmt::format("{}         and {}", indent, counted(left_out, "more finding")));
}

void FindingsText::write_command_findings(std::string_view indent, const events::Command& command) {
  auto runs = collapse(command.command_findings, &events::CommandFinding::kind);
  const std::uint64_t left_out = shorten(runs, page_);
  for (const Run<events::CommandFinding>& run : runs) {
    const events::CommandFinding& first = *run.first;
    std::string text = fmt::format("frame {}  ", first.frame);
    if (first.lba && first.related_command != 0)
      text += block_range(command.tape, *first.lba, *run.last->lba) + "  ";
    page_.paragraph(fmt::format("{}{}  ", indent, page_.label(first.severity)),
                    text + safe_text(first.message));
  }
  if (left_out != 0) page_.line(fmt::format("{}         and {}", indent, counted(left_out, "more finding")));
}

}  // namespace t10pi::report
