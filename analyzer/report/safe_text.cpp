#include "report/safe_text.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <optional>

namespace t10pi::report {
namespace {

struct CodePoint {
  std::uint32_t value = 0;
  std::size_t size = 1;
};

// Nothing for a stray or cut sequence, an overlong form, a surrogate, or a value beyond Unicode.
std::optional<CodePoint> first_code_point(std::string_view text) {
  const auto lead = static_cast<std::uint8_t>(text.front());
  const auto size = static_cast<std::size_t>(std::countl_one(lead));
  if (size == 0) return CodePoint{lead, 1};
  if (size == 1 || size > 4 || size > text.size()) return std::nullopt;

  std::uint32_t value = lead & (0x7FU >> size);
  for (const char next : text.substr(1, size - 1)) {
    const auto byte = static_cast<std::uint8_t>(next);
    if ((byte & 0xC0U) != 0x80U) return std::nullopt;
    value = value << 6U | (byte & 0x3FU);
  }
  constexpr std::array<std::uint32_t, 5> least{0, 0, 0x80, 0x800, 0x10000};
  if (value < least[size] || value > 0x10FFFF || (value >= 0xD800 && value <= 0xDFFF)) return std::nullopt;
  return CodePoint{value, size};
}

bool is_hidden(std::uint32_t value) {
  constexpr std::array<std::array<std::uint32_t, 2>, 10> ranges{{
      {0x80, 0x9F},        // C1 controls.
      {0xAD, 0xAD},        // Soft hyphen.
      {0x61C, 0x61C},      // Arabic letter mark.
      {0x200B, 0x200F},    // Zero width; direction marks.
      {0x2028, 0x202E},    // Line and paragraph separators; direction overrides.
      {0x2060, 0x206F},    // Invisible operators; direction isolates.
      {0xFDD0, 0xFDEF},    // Noncharacters.
      {0xFEFF, 0xFEFF},    // Byte order mark.
      {0xFFF9, 0xFFFF},    // Annotations, and the two values that XML forbids.
      {0xE0000, 0xE007F},  // Tags.
  }};
  return std::ranges::any_of(ranges,
                             [&](const auto& range) { return range[0] <= value && value <= range[1]; });
}

std::string replace_all(std::string_view text, char what, std::string_view with) {
  std::string result;
  for (const char& c : text) result += c == what ? with : std::string_view(&c, 1);
  return result;
}

}  // namespace

std::string safe_text(std::string_view text) {
  std::string safe;
  safe.reserve(text.size());
  while (!text.empty()) {
    const std::optional<CodePoint> point = first_code_point(text);
    const std::size_t size = point ? point->size : 1;
    if (!point || point->value < 0x20 || point->value == 0x7F) {
      safe += fmt::format("\\x{:02x}", static_cast<std::uint8_t>(text.front()));
    } else if (size > 1 && is_hidden(point->value)) {
      safe += fmt::format("\\u{{{:x}}}", point->value);
    } else {
      safe += text.substr(0, size);
    }
    text.remove_prefix(size);
  }
  return safe;
}

std::string xml_text(std::string_view text) {
  std::string xml;
  for (const char c : safe_text(text)) {
    switch (c) {
      case '&': xml += "&amp;"; break;
      case '<': xml += "&lt;"; break;
      case '>': xml += "&gt;"; break;
      case '"': xml += "&quot;"; break;
      default: xml += c;
    }
  }
  return xml;
}

std::string csv_field(std::string_view text) {
  // Where lists are separated by semicolons, a spreadsheet starts a cell after each of them too.
  std::string field;
  bool cell_start = true;
  for (const char c : safe_text(text)) {
    if (cell_start && std::string_view("=+-@").find(c) != std::string_view::npos) field += '\'';
    cell_start = c == ';' || (cell_start && (c == ' ' || c == '"'));
    field += c;
  }
  if (field.find_first_of(",;\"") == std::string::npos) return field;
  return '"' + replace_all(field, '"', "\"\"") + '"';
}

std::string shell_word(std::string_view text) {
  constexpr std::string_view plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./:,@";
  if (!text.empty() && text.find_first_not_of(plain) == std::string_view::npos) return std::string(text);
  return '\'' + replace_all(safe_text(text), '\'', "'\\''") + '\'';
}

}  // namespace t10pi::report
