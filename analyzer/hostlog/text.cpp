#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "hostlog/explanation.h"
#include "hostlog/next_steps.h"
#include "hostlog/writers.h"
#include "report/safe_text.h"
#include "report/text/page.h"
#include "report/wording.h"

namespace t10pi::hostlog {
namespace {

using report::Ink;
using report::Page;

constexpr std::size_t events_shown = 8;
constexpr std::size_t kinds_shown = 24;

std::string device_text(const Event& event) { return event.device.empty() ? "unnamed device" : event.device; }
std::string kind_text(const Event& event) {
  return event.kind ? std::string(title(*event.kind)) : "protection";
}

// Events that fail alike.
using Likeness = std::tuple<std::string_view, std::optional<Kind>, std::optional<causes::Cause>>;
Likeness likeness(const Event& event) { return {event.device, event.kind, event.cause}; }

void write_overview(Page& page, const Log& log) {
  std::map<Likeness, std::pair<std::uint64_t, const Event*>> counts;
  for (const Event& event : log.events) ++counts.try_emplace(likeness(event), 0, &event).first->second.first;
  std::vector<std::pair<std::uint64_t, const Event*>> ranked;
  ranked.reserve(counts.size());
  for (const auto& [key, entry] : counts) ranked.push_back(entry);
  std::ranges::stable_sort(ranked, std::greater(), [](const auto& entry) { return entry.first; });
  if (!page.verbose() && ranked.size() > kinds_shown) ranked.resize(kinds_shown);

  page.heading("Causes");
  std::vector<Page::Row> rows;
  for (const auto& [count, event] : ranked) {
    std::string cause = "The log does not show the cause";
    if (event->cause) {
      const causes::CauseInfo& info = causes::info(*event->cause);
      cause = fmt::format("{} {}", report::capitalised(info.title),
                          page.paint(Ink::dim, fmt::format("({})", info.name)));
    }
    rows.push_back(
        {report::grouped(count), page.paint(Ink::red, kind_text(*event)), device_text(*event), cause});
  }
  page.table("  ", "rlll", rows);
}

// `said` holds the sentences that earlier events have had.
void write_event(Page& page, const Event& event, std::set<std::string>& said) {
  std::string heading = device_text(event);
  if (const std::string command = command_text(event); !command.empty()) heading += ", " + command;
  if (const std::string outcome = outcome_text(event); !outcome.empty()) heading += ": " + outcome;
  page.paragraph(fmt::format("  {}  ", page.paint(Ink::bold, fmt::format("Line {}", event.line))), heading);
  page.table("    ", "lllll",
             {{page.label(events::Severity::error), place_text(event), kind_text(event),
               event.expected ? "expected " + event.hex(*event.expected) : "",
               event.actual ? "found " + event.hex(*event.actual) : ""}});
  std::string sentences;
  for (const std::string& text : {checker_text(event), cause_text(event)}) {
    if (!text.empty() && said.insert(text).second) sentences += text + " ";
  }
  if (!sentences.empty()) page.paragraph("             ", sentences);
}

void write_events(Page& page, const Log& log) {
  page.heading("Events");
  std::set<std::string> said;
  std::set<Likeness> seen;
  std::uint64_t shown = 0;
  for (const Event& event : log.events) {
    const bool is_new = seen.size() < kinds_shown && seen.insert(likeness(event)).second;
    if (!page.verbose() && !is_new && shown >= events_shown) continue;
    write_event(page, event, said);
    ++shown;
  }
  if (shown < log.events.size()) {
    page.line(
        fmt::format("  Not shown: {}. --verbose lists more.", report::counted(log.count() - shown, "event")));
  }
}

void write_advice(Page& page, const Log& log) {
  const std::vector<std::string> texts = notes(log);
  if (!texts.empty()) page.heading("Notes");
  for (const std::string& text : texts) page.paragraph("  - ", text);
  const std::vector<Step> steps = next_steps(log);
  if (!steps.empty()) page.heading("Next");
  for (const Step& step : steps) {
    page.paragraph("  ", step.text);
    for (const std::string& command : step.commands) page.line("    " + page.paint(Ink::cyan, command));
  }
}

void write_last_line(Page& page, std::span<const Log> logs) {
  std::uint64_t count = 0;
  for (const Log& log : logs) count += log.count();
  const auto lead = [&](std::string_view word) { return page.paint(ink(verdict(logs)), word) + "  "; };
  const auto unread = std::ranges::find_if(logs, [](const Log& log) { return log.error.has_value(); });
  if (unread != logs.end()) return page.paragraph(lead("ERROR"), report::safe_text(*unread->error));
  if (count != 0) return page.paragraph(lead("FAIL"), report::counted(count, "PI error") + ".");
  page.paragraph(
      lead("INCONCLUSIVE"),
      "No PI error was found. That does not show the data to be good: only a check that is switched on "
      "can fail, and its line may be in the log of the other end.");
}

}  // namespace

report::Verdict verdict(std::span<const Log> logs) {
  report::Verdict worst = report::Verdict::inconclusive;
  for (const Log& log : logs) {
    if (log.count() != 0) worst = std::max(worst, report::Verdict::fail);
    if (log.error) worst = report::Verdict::error;
  }
  return worst;
}

void write_text(std::ostream& out, std::span<const Log> logs, const report::TextStyle& style) {
  Page page(out, style);
  for (const Log& log : logs) {
    if (log.error && log.lines == 0) continue;
    page.line(
        fmt::format("{}: {}, {}{}",
                    page.paint(Ink::bold, log.file == "-" ? "standard input" : report::safe_text(log.file)),
                    report::counted(log.lines, "line"), report::counted(log.count(), "PI error"),
                    log.stopped ? ", until interrupted" : ""));
    if (!log.events.empty()) {
      write_overview(page, log);
      write_events(page, log);
    }
    write_advice(page, log);
    page.line();
  }
  write_last_line(page, logs);
}

}  // namespace t10pi::hostlog
