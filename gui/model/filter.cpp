#include "model/filter.h"

#include <algorithm>
#include <charconv>
#include <string>

namespace t10pi::gui {
namespace {

// Leaves `value` alone for an empty text.
bool read_number(std::string_view text, std::uint64_t& value) {
  if (text.empty()) return true;
  const bool hex = text.starts_with("0x") || text.starts_with("0X");
  if (hex) text.remove_prefix(2);
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value, hex ? 16 : 10);
  return error == std::errc{} && end == text.end();
}

bool describes(const Filter& filter, const FindingRow& finding) {
  return (!filter.kind || filter.kind == finding.kind) &&
         (!filter.result || filter.result == result_of(finding.severity)) &&
         (!filter.cause || (finding.kind.is_field() && filter.cause == finding.cause));
}

}  // namespace

std::optional<LbaRange> LbaRange::parse(std::string_view text) {
  std::string bare(text);
  std::erase_if(bare, [](char letter) { return letter == ' ' || letter == ','; });
  if (bare.empty()) return std::nullopt;
  text = bare;
  const std::size_t dash = text.find('-');
  LbaRange range;
  const bool numbers = read_number(text.substr(0, dash), range.first) &&
                       read_number(dash == std::string_view::npos ? text : text.substr(dash + 1), range.last);
  return numbers && range.first <= range.last ? std::optional(range) : std::nullopt;
}

bool Filter::accepts(const Store& store, const FindingRow& finding) const {
  return describes(*this, finding) && (!lane || lane == store.commands[finding.command].lane) &&
         (!lbas || (finding.has_lba && lbas->first <= finding.lba && finding.lba <= lbas->last));
}

bool Filter::accepts(const Store& store, const CommandRow& command) const {
  if (lane && lane != command.lane) return false;
  if (lbas && !(command.has_lba && command.lba <= lbas->last && lbas->first <= command.last_lba()))
    return false;
  if (!kind && !cause) {
    if (!result || result == command.result) return true;
    if (result == events::Result::unverified) return command.unverified != 0;
  }
  return std::ranges::any_of(store.findings_of(command),
                             [&](const FindingRow& finding) { return describes(*this, finding); });
}

}  // namespace t10pi::gui
