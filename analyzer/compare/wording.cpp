#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <ranges>

#include "compare/writers.h"
#include "report/wording.h"

namespace t10pi::compare {
namespace {

std::string_view nearer_end(events::Direction direction, bool sender) {
  return (direction == events::Direction::write) == sender ? "initiator" : "target";
}

std::string outer_text(const OuterFault& fault) {
  constexpr std::size_t named = 5;
  std::vector<events::CommandNumber> numbers;
  for (const auto& pair : fault.commands | std::views::take(named)) numbers.push_back(pair[0]);
  const std::string which = fmt::format(
      "{} (command{} {}{} in the first capture)", report::counted(fault.count, name(fault.direction)),
      fault.count == 1 ? "" : "s", fmt::join(numbers, ", "), fault.count > named ? ", ..." : "");
  if (fault.where == Where::after) {
    return fmt::format(
        "The device rejected {} whose PI is good at both points: that fault lies after them, on the target's "
        "side.",
        which);
  }
  return fmt::format("The PI of {} is wrong at both points: that fault lies before them, on the {}'s side{}.",
                     which, nearer_end(fault.direction, true),
                     fault.direction == events::Direction::read ? " or in an earlier write" : "");
}

// Data is good before it is damaged, so a good write is nearer its initiator, and a good read its target.
std::optional<Point> nearer_initiator(const Comparison& comparison) {
  std::array<bool, 2> shown{};
  for (const Difference& difference : comparison.differences) {
    if (!difference.good_in) continue;
    const bool is_first =
        (difference.good_in == Point::first) == (difference.direction == events::Direction::write);
    shown[is_first ? 0 : 1] = true;
  }
  if (comparison.nearer_initiator || shown[0] == shown[1]) return comparison.nearer_initiator;
  return shown[0] ? Point::first : Point::second;
}

std::string changed_bits_text(const Difference& difference) {
  std::uint64_t bit_count = 0;
  for (const std::uint32_t at : difference.offsets) {
    bit_count += static_cast<std::uint64_t>(
        std::popcount(static_cast<unsigned>(difference.first[at] ^ difference.second[at])));
  }
  std::vector<std::string_view> parts;
  for (const std::uint32_t at : difference.offsets) {
    if (std::ranges::count(parts, difference.part_at(at)) == 0) parts.push_back(difference.part_at(at));
  }
  const std::string bytes =
      difference.offsets.size() == 1 ? "" : " in " + report::counted(difference.offsets.size(), "byte");
  return fmt::format("{}{} of the {} changed.", report::counted(bit_count, "bit"), bytes,
                     fmt::join(parts, " and the "));
}

}  // namespace

std::string_view Difference::part_at(std::uint32_t offset) const {
  if (offset < data_length) return "data";
  if (tape) return "CRC";
  return tuple.contains(offset) || (tuple.empty() && !is_nvme(transport)) ? "PI" : "metadata";
}

std::string_view name(Point point) { return point == Point::first ? "first" : "second"; }
std::string_view name(Where where) { return where == Where::before ? "before" : "after"; }

std::string_view name(Verdict verdict) {
  if (verdict == Verdict::alike) return "alike";
  return verdict == Verdict::differs ? "differs" : "nothing_to_compare";
}

std::string_view name(Kind kind) {
  constexpr auto names = std::to_array<std::string_view>({"data", "cdb", "lun", "status"});
  return names[static_cast<std::size_t>(kind)];
}

std::string headline(const Comparison& comparison) {
  if (comparison.verdict == Verdict::alike)
    return fmt::format("Nothing changed between the two points in {}.",
                       report::counted(comparison.matched, "command"));
  if (comparison.verdict == Verdict::nothing_to_compare) {
    return comparison.matched == 0 ? "The two captures have no commands in common."
                                   : "The two captures share commands, but none of their data.";
  }
  constexpr auto nouns = std::to_array<std::array<std::string_view, 2>>(
      {{"block", "blocks"}, {"CDB", "CDBs"}, {"LUN", "LUNs"}, {"status", "statuses"}});
  std::vector<std::string> parts;
  for (std::size_t kind = 0; kind < nouns.size(); ++kind) {
    const auto count = static_cast<std::uint64_t>(
        std::ranges::count(comparison.differences, static_cast<Kind>(kind), &Difference::kind));
    if (count != 0)
      parts.push_back(fmt::format("{} {}", report::grouped(count), nouns[kind][count == 1 ? 0 : 1]));
  }
  if (comparison.unlisted != 0)
    parts.push_back(report::grouped(comparison.unlisted) + " more that are not listed");
  const std::string last = parts.back();
  parts.pop_back();
  return fmt::format("{}{}{} changed between the two points.", fmt::join(parts, ", "),
                     parts.empty() ? "" : " and ", last);
}

std::string counts_text(const Comparison& comparison) {
  return fmt::format("{} in both, {} only in the first, {} only in the second; {} compared",
                     report::counted(comparison.matched, "command"),
                     report::grouped(comparison.only_in_first), report::grouped(comparison.only_in_second),
                     report::counted(comparison.bytes_compared, "byte"));
}

std::vector<std::string> conclusions(const Comparison& comparison) {
  std::vector<std::string> sentences;
  if (comparison.verdict == Verdict::differs) {
    sentences.emplace_back(
        "The fault lies between the two points: check the adapters, switches, firewalls and proxies there, "
        "and "
        "then capture halfway.");
  }
  for (const OuterFault& fault : comparison.outer_faults) sentences.push_back(outer_text(fault));
  if (const std::optional<Point> point = nearer_initiator(comparison))
    sentences.push_back(fmt::format("The {} capture was taken nearer the initiator.", name(*point)));
  if (comparison.bytes_not_compared != 0) {
    sentences.push_back(fmt::format(
        "Not compared: {} that a capture lacks, that may be another command's, or that went past the memory "
        "limit.",
        report::counted(comparison.bytes_not_compared, "byte")));
  }
  if (comparison.matched == 0)
    sentences.emplace_back("Capture the same traffic at both points at the same time, with whole frames.");
  if (comparison.stopped) sentences.emplace_back("Reading was interrupted, so there may be more.");
  return sentences;
}

std::string subject(const Difference& difference) {
  std::string text =
      fmt::format("{}, {}", difference.name, events::unit_name(difference.lun, difference.transport));
  if (difference.lba)
    text += fmt::format(", {} {}", difference.tape ? "block" : "LBA", difference.lba->value);
  if (difference.interval.value_or(0) != 0) text += fmt::format(", interval {}", *difference.interval);
  return text;
}

std::string describe(const Difference& difference) {
  if (difference.kind != Kind::data) {
    constexpr auto nouns = std::to_array<std::string_view>({"", "CDB", "LUN", "status"});
    const std::string changed =
        fmt::format("The {} changed", nouns[static_cast<std::size_t>(difference.kind)]);
    if (difference.first_text == difference.second_text) return changed + ".";
    return fmt::format("{}: {} in the first capture; {} in the second.", changed, difference.first_text,
                       difference.second_text);
  }
  if (difference.offsets.empty()) return "The data changed. The transfer is too large to say where.";
  std::string text = changed_bits_text(difference);
  if (difference.good_in)
    text += fmt::format(" It is good in the {} capture only.", name(*difference.good_in));
  return text;
}

}  // namespace t10pi::compare
