#include "report/text/page.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <ostream>

namespace t10pi::report {
namespace {

// In characters, without colour sequences.
std::size_t visible_width(std::string_view text) {
  std::size_t width = 0;
  bool in_sequence = false;
  for (const char c : text) {
    if (in_sequence || c == '\x1b') {
      in_sequence = c != 'm';
    } else if ((static_cast<std::uint8_t>(c) & 0xC0U) != 0x80U) {
      ++width;
    }
  }
  return width;
}

}  // namespace

Ink ink(events::Severity severity) {
  switch (severity) {
    case events::Severity::error: return Ink::red;
    case events::Severity::warning: return Ink::yellow;
    case events::Severity::note: return Ink::cyan;
  }
  return Ink::plain;
}

Ink ink(Verdict verdict) {
  if (verdict == Verdict::pass) return Ink::green;
  return verdict == Verdict::inconclusive ? Ink::yellow : Ink::red;
}

std::string Page::paint(Ink ink, std::string_view text) const {
  if (!style_.colour || ink == Ink::plain || text.empty()) return std::string(text);
  constexpr std::array<std::string_view, 7> codes{"", "1", "2", "1;31", "1;33", "1;32", "36"};
  return fmt::format("\x1b[{}m{}\x1b[0m", codes[static_cast<std::size_t>(ink)], text);
}

std::string Page::label(events::Severity severity) const {
  const std::string_view text = name(severity);
  return paint(ink(severity), text) + std::string(name(events::Severity::warning).size() - text.size(), ' ');
}

void Page::line(std::string_view text) { out_ << text.substr(0, text.find_last_not_of(' ') + 1) << '\n'; }

void Page::heading(std::string_view text) {
  line();
  line(paint(Ink::bold, text));
}

void Page::paragraph(std::string_view lead, std::string_view text) {
  const std::size_t margin = visible_width(lead);
  std::string current(lead);
  std::size_t width = margin;
  while (!text.empty()) {
    const std::string_view word = text.substr(0, text.find(' '));
    text.remove_prefix(std::min(text.size(), word.size() + 1));
    if (width > margin && width + visible_width(word) > style_.width) {
      line(current);
      current.assign(margin, ' ');
      width = margin;
    }
    current.append(word).append(" ");
    width += visible_width(word) + 1;
  }
  line(current);
}

void Page::table(std::string_view lead, std::string_view alignment, const std::vector<Row>& rows) {
  std::vector<std::size_t> widths(alignment.size());
  for (const Row& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], visible_width(row[column]));
    }
  }
  for (const Row& row : rows) {
    std::string text(lead);
    for (std::size_t column = 0; column < row.size(); ++column) {
      if (widths[column] == 0) continue;
      const std::string padding(widths[column] - visible_width(row[column]), ' ');
      text += alignment[column] == 'r' ? padding + row[column] : row[column] + padding;
      text += "  ";
    }
    line(text);
  }
}

}  // namespace t10pi::report
