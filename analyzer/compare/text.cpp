#include <fmt/format.h>
#include <fmt/ranges.h>

#include <ranges>

#include "compare/writers.h"
#include "report/safe_text.h"
#include "report/text/page.h"
#include "report/wording.h"

namespace t10pi::compare {
namespace {

using report::Ink;
using report::Page;

// Unless the page is verbose.
constexpr std::size_t differences_shown = 20;
constexpr std::size_t bytes_shown = 8;

std::string bits_text(unsigned changed) {
  std::vector<unsigned> positions;
  for (unsigned position = 8; position-- > 0;) {
    if ((changed >> position & 1U) != 0) positions.push_back(position);
  }
  return fmt::to_string(fmt::join(positions, " "));
}

std::string part_text(const Difference& difference, std::uint32_t at) {
  if (difference.kind != Kind::data) return std::string(name(difference.kind));
  if (at < difference.data_length) return "data";
  const std::uint64_t start = difference.tuple.contains(at) ? difference.tuple.begin : difference.data_length;
  return fmt::format("{} byte {}", difference.part_at(at), at - start);
}

void write_bytes(Page& page, const Difference& difference) {
  if (difference.offsets.empty() || difference.kind == Kind::status || difference.kind == Kind::lun) return;
  const auto cell = [&](Point point, std::uint8_t byte) {
    const Ink ink = difference.good_in == point ? Ink::green : Ink::red;
    return page.paint(difference.good_in ? ink : Ink::plain, fmt::format("{:02x}", byte));
  };
  const std::size_t shown = page.verbose() ? difference.offsets.size() : bytes_shown;
  std::vector<Page::Row> rows{{"BYTE", "IN", "FIRST", "SECOND", "BITS"}};
  for (const std::uint32_t at : difference.offsets | std::views::take(shown)) {
    rows.push_back({std::to_string(at), part_text(difference, at), cell(Point::first, difference.first[at]),
                    cell(Point::second, difference.second[at]),
                    bits_text(unsigned{difference.first[at]} ^ difference.second[at])});
  }
  page.table("    ", "rllll", rows);
  if (difference.offsets.size() > shown) {
    page.line(fmt::format("    and {} more, up to byte {}",
                          report::grouped(difference.offsets.size() - shown), difference.offsets.back()));
  }
}

void write_differences(Page& page, const Comparison& comparison) {
  if (comparison.differences.empty()) return;
  page.heading("Differences");
  const std::size_t shown = page.verbose() ? comparison.differences.size() : differences_shown;
  for (const Difference& difference : comparison.differences | std::views::take(shown)) {
    if (&difference != comparison.differences.data()) page.line();
    page.line("  " + page.paint(Ink::bold, subject(difference)));
    page.paragraph("    ",
                   fmt::format("Command {} (frame {}) in the first capture, {} (frame {}) in the second. {}",
                               difference.first_command, difference.first_frame, difference.second_command,
                               difference.second_frame, describe(difference)));
    write_bytes(page, difference);
  }
  if (comparison.differences.size() <= shown) return;
  page.line();
  page.line(fmt::format("  And {} more; --verbose lists them.",
                        report::grouped(comparison.differences.size() - shown)));
}

std::string verdict_label(const Page& page, Verdict verdict) {
  if (verdict == Verdict::alike) return page.paint(Ink::green, "ALIKE");
  return verdict == Verdict::differs ? page.paint(Ink::red, "DIFFERS")
                                     : page.paint(Ink::yellow, "NOTHING TO COMPARE");
}

}  // namespace

void write_text(std::ostream& out, const Comparison& comparison, const report::TextStyle& style) {
  Page page(out, style);
  page.line("First:  " + report::safe_text(comparison.first_file));
  page.line("Second: " + report::safe_text(comparison.second_file));
  page.paragraph("", counts_text(comparison));
  write_differences(page, comparison);
  const std::vector<std::string> sentences = conclusions(comparison);
  if (!sentences.empty()) page.heading("Conclusions");
  for (const std::string& sentence : sentences) page.paragraph("  - ", sentence);
  page.line();
  page.line(verdict_label(page, comparison.verdict) + ": " + headline(comparison));
}

}  // namespace t10pi::compare
