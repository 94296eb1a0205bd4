#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "report/safe_text.h"
#include "report/text/findings_text.h"
#include "report/text/page.h"
#include "report/text/selection.h"
#include "report/verdict.h"
#include "report/wording.h"
#include "report/writers.h"

namespace t10pi::report {
namespace {

constexpr std::size_t units_shown = 8;

std::string badge(const Page& page, Verdict verdict) {
  std::string text(name(verdict));
  for (char& c : text) c = static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
  return page.paint(ink(verdict), text);
}

void write_title(Page& page, const CaptureReport& report) {
  std::string text = fmt::format("{}: {}, {}", page.paint(Ink::bold, report.display_name()),
                                 counted(report.totals.packets, "packet"),
                                 counted(report.totals.commands, command_noun(report)));
  if (report.last_time > report.first_time) text += ", " + duration_text(report.first_time, report.last_time);
  if (report.stopped) text += ", until interrupted";
  page.line(text);
}

void write_causes(Page& page, const CaptureReport& report) {
  if (report.causes.empty()) return;
  page.heading("Causes");
  std::vector<Page::Row> rows;
  rows.reserve(report.causes.size());
  for (const CauseCount& cause : report.causes) {
    rows.push_back({grouped(cause.findings),
                    page.paint(ink(cause.severity),
                               fmt::format("{}{}", name(cause.severity), cause.findings == 1 ? "" : "s")),
                    fmt::format("{} {}", capitalised(cause.title),
                                page.paint(Ink::dim, fmt::format("({})", cause.name))),
                    cause.commands == 1 ? fmt::format("command {}", cause.first.number)
                                        : counted(cause.commands, "command"),
                    cause.side ? fmt::format("{} side", name(*cause.side)) : ""});
  }
  page.table("  ", "rllll", rows);
}

void write_patterns(Page& page, const CaptureReport& report) {
  if (report.patterns.empty()) return;
  page.heading("Patterns");
  for (const causes::Pattern& pattern : report.patterns)
    page.paragraph(fmt::format("  {}  ", page.paint(Ink::bold, pattern.name)), pattern_text(pattern));
}

// Those that matter most, by path and then in order of appearance.
std::vector<const UnitReport*> choose_units(const CaptureReport& report, bool all) {
  std::vector<const UnitReport*> units;
  units.reserve(report.units.size());
  for (const auto& [id, entry] : report.units) units.push_back(&entry);
  if (!all && units.size() > units_shown) {
    std::ranges::stable_sort(units, std::greater(), [](const UnitReport* entry) {
      const Tally& tally = entry->tally;
      return std::tuple(tally.errors, tally.warnings, tally.unverified, tally.intervals, tally.commands);
    });
    units.resize(units_shown);
  }
  std::ranges::sort(units, {},
                    [](const UnitReport* entry) { return std::pair(entry->unit.device, entry->unit.id); });
  return units;
}

std::string tally_text(const UnitReport& entry) {
  const Tally& tally = entry.tally;
  if (tally.intervals + tally.unverified + tally.errors + tally.warnings == 0) return {};
  return fmt::format("{}; {}", coverage_text(tally, entry.unit.tape_method ? "block" : "interval"),
                     severity_counts(tally.errors, tally.warnings, tally.notes));
}

void write_units(Page& page, const CaptureReport& report) {
  if (report.units.empty()) return;
  page.heading("Units");
  const std::vector<const UnitReport*> units = choose_units(report, page.verbose());
  std::string last_path;
  for (const UnitReport* entry : units) {
    const events::Unit& unit = entry->unit;
    const events::Device* device = report.device(unit.device);
    std::string path =
        fmt::format("{}  {}", title(unit.transport), device != nullptr ? path_text(*device) : "");
    if (path != last_path) page.line("  " + path);
    last_path = std::move(path);

    const std::string lead =
        fmt::format("    {}  ", capitalised(events::unit_name(unit.lun, unit.transport)));
    page.paragraph(
        lead, fmt::format("{} {}", page.paint(Ink::bold, unit.format_text()), "(" + source_text(unit) + ")"));
    if (const std::string tally = tally_text(*entry); report.units.size() > 1 && !tally.empty()) {
      page.paragraph(std::string(lead.size(), ' '), tally);
    }
  }
  if (const std::uint64_t more = report.units.size() - units.size() + report.omitted_units; more != 0) {
    page.line(fmt::format("  and {}{}", counted(more, "more unit"),
                          page.verbose() ? "" : "; --verbose lists them"));
  }
}

void write_findings(Page& page, const CaptureReport& report) {
  if (report.commands_with_findings == 0) return;
  page.heading("Findings");
  std::vector<const events::Command*> commands;
  if (page.verbose()) {
    for (const events::Command& command : report.commands) commands.push_back(&command);
  } else {
    commands = select_examples(report);
  }
  FindingsText text(page);
  for (const events::Command* command : commands) text.write_command(*command, report.unit_of(*command));

  const std::uint64_t more = report.commands_with_findings - commands.size();
  if (more == 0) return;
  std::string rest = fmt::format("Not shown: {} with findings.", counted(more, "command"));
  if (report.commands.size() > commands.size()) rest += " --verbose lists more.";
  if (report.omitted != 0) {
    rest += fmt::format(" --max-findings {} leaves out {}.", report.policy.max_findings,
                        counted(report.omitted, "finding"));
  }
  page.paragraph("  ", rest);
}

void write_log_events(Page& page, const CaptureReport& report) {
  constexpr std::size_t shown_of_a_kind = 5;
  if (!report.log_events) return;
  page.heading("Host log");
  if (report.log_events->empty()) page.line("  It holds no PI error.");
  std::map<std::string_view, std::uint64_t> counts;
  std::uint64_t more = 0;
  for (const LogEvent& event : *report.log_events) {
    const std::uint64_t count = ++counts[event.sentence];
    if (count > shown_of_a_kind && !page.verbose()) {
      ++more;
      continue;
    }
    page.line(fmt::format("  {}: {}{}", event.subject, page.paint(Ink::bold, event.wire),
                          event.command != 0 ? fmt::format(" in command {}", event.command) : ""));
    if (count == 1) page.paragraph("    ", event.sentence);
  }
  if (more != 0)
    page.line(fmt::format("  and {} like these; --verbose lists them", counted(more, "more event")));
}

void write_coverage(Page& page, const CaptureReport& report) {
  const events::Totals& totals = report.totals;
  const bool has_pi = totals.intervals + totals.unverified != 0;
  if (!has_pi && totals.compared + totals.unread_frames == 0) return;  // The verdict says why.
  page.heading("Coverage");
  if (has_pi) page.line("  " + coverage_text(report));
  if (totals.compared != 0)
    page.line(
        fmt::format("  {} without PI compared with what was written", counted(totals.compared, "block")));
  for (const auto& [kind, count] : totals.unread_by_kind)
    page.line(fmt::format("  {} not read: {}", counted(count, "frame"), kind));
  for (std::size_t index = 0; index < totals.unverified_by_reason.size(); ++index) {
    const auto reason = static_cast<events::UnverifiedReason>(index);
    if (totals.unverified_by_reason[index] == 0) continue;
    const bool advised_below = report.judgement.advice == advice(reason);
    page.paragraph(fmt::format("  {} unverified: ", grouped(totals.unverified_by_reason[index])),
                   fmt::format("{}. {}", title(reason), advised_below ? "" : advice(reason)));
  }
  if (totals.unprotected_commands != 0) {
    page.line(
        fmt::format("  {} moved data without protection", counted(totals.unprotected_commands, "command")));
  }
  if (totals.bytes_without_command != 0) {
    page.line(fmt::format("  {} of data could not be checked for want of their command",
                          counted(totals.bytes_without_command, "byte")));
  }
}

void write_warnings(Page& page, const CaptureReport& report) {
  if (report.warnings.empty()) return;
  page.heading("Warnings");
  for (const auto& [kind, count] : report.warning_counts) {
    std::vector<std::string> texts;
    for (const Warning& warning : report.warnings) {
      if (warning.kind != kind) continue;
      const std::string where = warning.seen.frame == 0 ? "" : fmt::format("Frame {}: ", warning.seen.frame);
      texts.push_back(where + safe_text(warning.message));
    }
    if (!page.verbose() && texts.size() > 2) texts.resize(1);
    if (count > texts.size())
      texts.back() += fmt::format(" ({} more of this kind)", grouped(count - texts.size()));
    const std::string lead = fmt::format("  {}  ", page.paint(Ink::yellow, name(kind)));
    for (const std::string& text : texts) page.paragraph(lead, text);
  }
}

// The command line that shows the weightiest finding's bytes; empty where the input cannot be read again.
std::string next_step(const CaptureReport& report) {
  if (report.causes.empty() || report.live || std::ranges::count(report.files, "-") != 0) return {};
  std::string line = "t10pi show";
  if (report.files.size() > 1) line += " --join";
  for (const std::string& file : report.files)
    line += " " + shell_word(file.starts_with('-') ? "./" + file : file);
  if (report.files.size() > 3) line = "t10pi show --join FILE...";
  line += fmt::format(" --command {}", report.causes.front().first.number);
  const bool has_options = std::ranges::any_of(
      report.units, [](const auto& entry) { return entry.second.unit.source == events::Source::user; });
  return has_options ? line + "  # with the same format options" : line;
}

void write_capture(Page& page, const CaptureReport& report) {
  // Of a file that could not be opened there is only the error to tell.
  if (!report.error || report.totals.packets != 0) {
    write_title(page, report);
    write_causes(page, report);
    write_patterns(page, report);
    write_units(page, report);
    write_findings(page, report);
    write_log_events(page, report);
    write_coverage(page, report);
    write_warnings(page, report);
    page.line();
    if (const std::string step = next_step(report); !step.empty())
      page.line(page.paint(Ink::dim, "Look closer: " + step));
  }
  const Judgement& judgement = report.judgement;
  page.paragraph(badge(page, judgement.verdict) + "  ", judgement.summary + " " + judgement.advice);
}

void write_summary(Page& page, std::span<const CaptureReport> reports) {
  page.heading("Summary");
  std::vector<Page::Row> rows;
  std::map<Verdict, std::uint64_t, std::greater<>> counts;
  for (const CaptureReport& report : reports) {
    ++counts[report.judgement.verdict];
    rows.push_back({badge(page, report.judgement.verdict), counted(report.totals.errors, "error"),
                    grouped(report.totals.verified()) + " verified", report.display_name()});
  }
  page.table("  ", "lrrl", rows);
  std::string text;
  for (const auto& [verdict, count] : counts) {
    text += fmt::format("{}{} {}", text.empty() ? "" : ", ", grouped(count),
                        verdict == Verdict::error ? "unreadable" : name(verdict));
  }
  page.line();
  page.line(fmt::format("{}  {}: {}.", badge(page, worst_verdict(reports)),
                        counted(reports.size(), "capture"), text));
}

}  // namespace

void write_text(std::ostream& out, std::span<const CaptureReport> reports, const TextStyle& style) {
  Page page(out, style);
  for (const CaptureReport& report : reports) {
    if (&report != reports.data()) {
      page.line();
      page.line(page.paint(Ink::dim, std::string(style.width, '-')));
    }
    write_capture(page, report);
  }
  if (reports.size() > 1) write_summary(page, reports);
}

}  // namespace t10pi::report
