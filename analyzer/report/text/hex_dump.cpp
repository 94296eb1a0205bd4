#include "report/text/hex_dump.h"

#include <fmt/core.h>

#include <algorithm>

namespace t10pi::report {
namespace {

constexpr std::uint64_t row_size = 16;
constexpr std::string_view no_offset = "            ";

std::string_view gap_before(std::uint64_t offset) { return offset % (row_size / 2) == 0 ? "  " : " "; }

void write_row(Page& page, Bytes bytes, Range row, const std::vector<Mark>& marks) {
  std::string hex;
  std::string characters;
  for (std::uint64_t at = row.begin; at < row.end; ++at) {
    hex += gap_before(at);
    if (at >= bytes.size()) {
      hex += "  ";
      continue;
    }
    const bool marked = std::ranges::any_of(marks, [&](const Mark& mark) { return mark.bytes.contains(at); });
    hex += page.paint(marked ? Ink::red : Ink::plain, fmt::format("{:02x}", bytes[at]));
    characters += bytes[at] >= ' ' && bytes[at] <= '~' ? static_cast<char>(bytes[at]) : '.';
  }
  page.line(fmt::format("{:>{}}{}  |{}|", row.begin, no_offset.size(), hex, characters));

  for (const Mark& mark : marks) {
    const Range part = mark.bytes.overlap(row);
    if (part.empty()) continue;
    std::string underline(no_offset);
    for (std::uint64_t at = row.begin; at < part.end; ++at) {
      underline.append(gap_before(at)).append(part.contains(at) ? "^^" : "  ");
    }
    page.line(page.paint(Ink::red, part.end == mark.bytes.end ? underline + " " + mark.label : underline));
  }
}

}  // namespace

void write_hex_dump(Page& page, Bytes bytes, const std::vector<Mark>& marks) {
  bool skipping = false;
  for (std::uint64_t begin = 0; begin < bytes.size(); begin += row_size) {
    const Range nearby{begin - std::min(begin, row_size), begin + 2 * row_size};
    const bool wanted =
        page.verbose() || begin == 0 || nearby.end >= bytes.size() ||
        std::ranges::any_of(marks, [&](const Mark& mark) { return !mark.bytes.overlap(nearby).empty(); });
    if (wanted) {
      write_row(page, bytes, {begin, begin + row_size}, marks);
    } else if (!skipping) {
      page.line(fmt::format("{:>{}}", "...", no_offset.size()));
    }
    skipping = !wanted;
  }
}

}  // namespace t10pi::report
