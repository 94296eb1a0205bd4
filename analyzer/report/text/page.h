#pragma once

#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>
#include <vector>

#include "report/writers.h"

namespace t10pi::report {

enum class Ink : std::uint8_t { plain, bold, dim, red, yellow, green, cyan };

Ink ink(events::Severity severity);
Ink ink(Verdict verdict);

// Lays out text for a terminal. It is given safe text, which only paint() adds escape sequences to.
class Page {
 public:
  using Row = std::vector<std::string>;

  Page(std::ostream& out, const TextStyle& style) : out_(out), style_(style) {}

  [[nodiscard]] bool verbose() const { return style_.verbose; }
  [[nodiscard]] std::string paint(Ink ink, std::string_view text) const;
  [[nodiscard]] std::string label(events::Severity severity) const;  // Painted, and padded to one width.

  void line(std::string_view text = {});
  void heading(std::string_view text);
  // `text`, wrapped, with `lead` before its first line and as many spaces before the others.
  void paragraph(std::string_view lead, std::string_view text);
  // `alignment` has an 'l' or an 'r' for each column. A column that is empty in every row takes no room.
  void table(std::string_view lead, std::string_view alignment, const std::vector<Row>& rows);

 private:
  std::ostream& out_;
  TextStyle style_;
};

}  // namespace t10pi::report
