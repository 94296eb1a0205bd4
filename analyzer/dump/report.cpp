#include "dump/report.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "report/safe_text.h"
#include "report/text/findings_text.h"
#include "report/text/inspection.h"
#include "report/text/page.h"
#include "report/text/selection.h"
#include "report/wording.h"

namespace t10pi::dump {
namespace {

using report::CaptureReport;
using report::Ink;
using report::Page;

std::uint64_t blocks_in(const CaptureReport& checked) {
  if (checked.units.empty()) return 0;
  return checked.totals.intervals / checked.units.begin()->second.unit.intervals_per_block.value_or(1);
}

void reword(CaptureReport& checked) {
  report::Judgement& judgement = checked.judgement;
  const std::string blocks = report::counted(blocks_in(checked), "block");
  if (checked.error) return;
  if (checked.totals.errors != 0) {
    judgement.summary =
        fmt::format("{} in a dump of {}.", report::counted(checked.totals.errors, "error"), blocks);
    judgement.advice.clear();
  } else if (checked.stopped && (!checked.live || checked.totals.intervals == 0)) {
    judgement = {report::Verdict::inconclusive, "interrupted",
                 fmt::format("Interrupted after {}, with no error up to there.", blocks),
                 "Let the check run to the end of the file."};
  } else if (checked.totals.verified() == 0 && judgement.verdict != report::Verdict::fail) {
    judgement.reason = "all_escaped";
    judgement.summary = fmt::format(
        "Nothing to verify: all {} have the escape tag, which switches their checks off.", blocks);
    judgement.advice = "Blocks read so when they were never written, or were written without PI.";
  } else if (judgement.verdict == report::Verdict::pass) {
    judgement.summary = fmt::format("No errors in a dump of {}: {}.", blocks, report::coverage_text(checked));
    if (checked.warning_count(WarningKind::unchecked_tags) != 0)
      judgement.summary += " The reference tags were not checked.";
    judgement.advice.clear();
  }
}

void write_layout(Page& page, const CaptureReport& checked, const events::Unit& unit) {
  page.heading("Layout");
  std::string format = unit.format_text();
  if (unit.tape_method) format += fmt::format(", {}-byte blocks", *unit.block_length);
  std::string source = report::source_text(unit);
  if (unit.source == events::Source::user && !unit.basis.empty())
    source += fmt::format(", and from {}", unit.basis);
  page.paragraph("  ", fmt::format("{} ({})", page.paint(Ink::bold, format), source));
  if (!unit.first_lba) return;
  const std::string& pi_file = checked.device(unit.device)->target;
  page.paragraph("  ",
                 fmt::format("The PI, with a {}-bit guard, is {}", *unit.guard_bits,
                             pi_file.empty() ? "between the blocks" : "in " + report::safe_text(pi_file)));
  const bool is_inferred = unit.first_lba_basis == "from the tags";
  page.paragraph(
      "  ", fmt::format("First LBA {} ({}){}", *unit.first_lba, unit.first_lba_basis,
                        is_inferred ? ". If all tags are off alike, only --first-lba can show it." : ""));
}

void write_dump_findings(Page& page, const CaptureReport& checked, const events::Unit& unit) {
  if (checked.causes.empty()) return;
  page.heading("Findings");
  std::vector<const events::Command*> stretches = report::select_examples(checked);
  if (page.verbose()) {
    stretches.clear();
    for (const events::Command& stretch : checked.commands) stretches.push_back(&stretch);
  }
  report::FindingsText text(page);
  for (const events::Command* stretch : stretches) {
    page.line(
        page.paint(Ink::bold, fmt::format("  In {} {}-{}", stretch->tape ? "blocks" : "LBA",
                                          stretch->lba->value, stretch->lba->value + *stretch->blocks - 1)));
    text.write_findings("    ", *stretch, &unit);
  }
  if (const std::uint64_t more = checked.commands_with_findings - stretches.size(); more != 0) {
    page.paragraph("  ", fmt::format("Not shown: the findings in {} more MiB. {} lists more.",
                                     report::grouped(more), page.verbose() ? "--max-findings" : "--verbose"));
  }
}

void write_dump_causes(Page& page, const CaptureReport& checked) {
  if (checked.causes.empty()) return;
  page.heading("Causes");
  std::vector<Page::Row> rows;
  rows.reserve(checked.causes.size());
  for (const report::CauseCount& cause : checked.causes) {
    rows.push_back({report::grouped(cause.findings),
                    page.paint(Ink::red, cause.findings == 1 ? "error" : "errors"),
                    fmt::format("{} {}", report::capitalised(cause.title),
                                page.paint(Ink::dim, fmt::format("({})", cause.name)))});
  }
  page.table("  ", "rll", rows);
}

// Empty where the input cannot be read again.
std::string closer_look(const CaptureReport& checked, const events::Unit& unit) {
  const events::Device& files = *checked.device(unit.device);
  if (checked.causes.empty() || checked.live || files.initiator == "-" || files.target == "-") return "";
  const report::CauseCount& cause = checked.causes.front();
  const auto finding = std::ranges::find_if(
      cause.first.findings, [&](const events::Finding& each) { return name(each.cause) == cause.name; });
  if (finding == cause.first.findings.end()) return "";
  const auto word = [](const std::string& path) {
    return report::shell_word(path.starts_with('-') ? "./" + path : path);
  };
  std::string line = "t10pi blocks " + word(files.initiator);
  if (!files.target.empty()) line += " --pi-file " + word(files.target);
  if (unit.first_lba && unit.first_lba_basis == "from the options")
    line += fmt::format(" --first-lba {}", *unit.first_lba);
  line += fmt::format(" --show {}", finding->lba.value);
  return unit.source == events::Source::user ? line + "  # with the same format options" : line;
}

void write_dump(Page& page, const CaptureReport& checked) {
  if (!checked.units.empty() && checked.totals.commands != 0) {
    const events::Unit& unit = checked.units.begin()->second.unit;
    page.line(fmt::format("{}: {}{}", page.paint(Ink::bold, checked.display_name()),
                          report::counted(blocks_in(checked), "block"),
                          checked.stopped ? ", until interrupted" : ""));
    write_dump_causes(page, checked);
    if (!checked.patterns.empty()) page.heading("Patterns");
    for (const causes::Pattern& pattern : checked.patterns)
      page.paragraph(fmt::format("  {}  ", page.paint(Ink::bold, pattern.name)),
                     report::pattern_text(pattern));
    write_layout(page, checked, unit);
    write_dump_findings(page, checked, unit);
    page.heading("Coverage");
    page.line("  " + report::coverage_text(checked));
    if (!checked.warnings.empty()) page.heading("Warnings");
    for (const Warning& warning : checked.warnings)
      page.paragraph(fmt::format("  {}  ", page.paint(Ink::yellow, name(warning.kind))), warning.message);
    page.line();
    if (const std::string line = closer_look(checked, unit); !line.empty())
      page.line(page.paint(Ink::dim, "Look closer: " + line));
  }
  constexpr std::array<std::string_view, 4> badges{"PASS", "INCONCLUSIVE", "FAIL", "ERROR"};
  const report::Judgement& judgement = checked.judgement;
  page.paragraph(
      page.paint(ink(judgement.verdict), badges.at(static_cast<std::size_t>(judgement.verdict))) + "  ",
      judgement.summary + " " + judgement.advice);
}

std::string interval_summary(const scan::InspectedInterval& entry) {
  using events::Field;
  const events::Interval& interval = entry.interval;
  const char* const result = !entry.findings.empty() ? "bad" : interval.escaped ? "escaped" : "good";
  if (interval.tape_method)
    return fmt::format("CRC {}: {}", report::hex_value(Field::block_crc, interval.crc), result);
  const auto hex = [&](Field field, std::uint64_t value) {
    return report::hex_value(field, value, interval.format);
  };
  return fmt::format("Guard {}, application tag {}, reference tag {}: {}",
                     hex(Field::guard, interval.tuple.guard), hex(Field::app_tag, interval.tuple.app_tag),
                     hex(Field::ref_tag, interval.tuple.ref_tag), result);
}

}  // namespace

CaptureReport finish_report(report::Collector& collector, const Input& input, const scan::Outcome& outcome) {
  CaptureReport checked = collector.finish({{input.path}}, outcome);
  reword(checked);
  return checked;
}

void write_text(std::ostream& out, std::span<const CaptureReport> reports, const report::TextStyle& style) {
  Page page(out, style);
  for (const CaptureReport& checked : reports) write_dump(page, checked);
}

void write_block(std::ostream& out, const scan::Inspection& block, const report::TextStyle& style) {
  Page page(out, style);
  page.line(fmt::format("{}: {}", page.paint(Ink::bold, report::safe_text(block.device.initiator)),
                        block.unit->format_text()));
  for (const scan::InspectedInterval& entry : block.intervals) {
    report::write_interval_bytes(page, block.command.tape, entry);
    page.line("  " + interval_summary(entry));
  }
}

}  // namespace t10pi::dump
