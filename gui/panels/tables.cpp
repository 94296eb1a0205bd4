#include "panels/tables.h"

#include <algorithm>
#include <bit>

#include "compare/writers.h"
#include "report/wording.h"
#include "style/text.h"

namespace t10pi::gui {
namespace {

using Number = std::function<std::uint64_t(Index)>;
// Sorts last, and shows as an empty cell.
constexpr std::uint64_t absent = std::numeric_limits<std::uint64_t>::max();

Column number_column(const QString& title, int spare, const Number& number) {
  return {title,
          [=](Index item) { return number(item) == absent ? QString() : QString::number(number(item)); },
          number, true, spare};
}

// A column whose cells are among `words`, sorted as the alphabet has it.
Column word_column(const QString& title, int spare, const QStringList& words, const Number& word) {
  QStringList sorted = words;
  sorted.sort();
  std::vector<std::uint64_t> ranks;
  for (const QString& each : words)
    ranks.push_back(static_cast<std::uint64_t>(std::ranges::lower_bound(sorted, each) - sorted.begin()));
  return {title, [=](Index item) { return words[static_cast<qsizetype>(word(item))]; },
          [=](Index item) { return ranks[word(item)]; }, false, spare};
}

// The worst comes first.
Column result_column(const QString& heading, const std::function<events::Result(Index)>& result) {
  return {heading, [=](Index item) { return title(result(item)); },
          [=](Index item) { return ~static_cast<std::uint64_t>(result(item)); }};
}

Column time_column(const Store& store, int spare, const Number& time) {
  return {"Time",
          [=, &store](Index item) { return seconds(static_cast<Nanoseconds>(time(item)) - store.origin); },
          time, true, spare};
}

void add_unit_column(Table& table, const Store& store, int spare, const Number& lane) {
  if (store.lanes.size() < 2) return;
  table.columns.push_back(
      {"Unit", [=, &store](Index item) { return lane_name(store, static_cast<Index>(lane(item))); },
       [=, &store](Index item) {
         const Lane& of = store.lanes[lane(item)];
         return of.device.lun.number() << 16U | of.namesake;
       },
       false, spare});
}

Column value_column(const QString& title, const Store& store, std::uint64_t FindingRow::* value) {
  return {title,
          [=, &store](Index item) {
            const FindingRow& finding = store.findings[item];
            return finding.kind.is_field() ? field_value(finding.kind.field(), finding.bits, finding.*value)
                                           : QString();
          },
          [=, &store](Index item) {
            return store.findings[item].kind.is_field() ? store.findings[item].*value : absent;
          },
          true, 4};
}

QString address_title(const Store& store) {
  const auto is_tape = [](const Lane& lane) { return lane.device.kind == events::DeviceKind::tape; };
  return !store.lanes.empty() && std::ranges::all_of(store.lanes, is_tape) ? "Block" : "LBA";
}

// A dump has no commands, times or frames.
Table fitted_to(const Store& store, Table table) {
  const QStringList of_traffic{"I/O", "Command", "No.", "Status", "Time", "Duration", "Frame"};
  if (store.is_dump())
    std::erase_if(table.columns, [&](const Column& column) { return of_traffic.contains(column.title); });
  return table;
}

QStringList names_of(const Store& store) {
  QStringList names;
  for (const std::string& name : store.names) names << text(name);
  return names;
}

std::uint64_t differing_bits(const compare::Difference& difference) {
  int bits = 0;
  for (const std::uint32_t at : difference.offsets)
    bits += std::popcount(static_cast<unsigned>(difference.first[at] ^ difference.second[at]));
  return static_cast<std::uint64_t>(bits);
}

QString part_that_differs(const compare::Difference& difference) {
  if (difference.kind != compare::Kind::data)
    return QStringList{"", "Command", "Unit", "Status"}.at(static_cast<int>(difference.kind));
  if (difference.offsets.empty()) return "Data";
  const std::string_view first = difference.part_at(difference.offsets.front());
  const std::string_view last = difference.part_at(difference.offsets.back());
  return capitalised(first) + (first == last ? "" : " and " + text(last));
}

}  // namespace

Table findings_table(const CapturePointer& capture) {
  const Store& store = capture->store;
  const auto at = [&store](Index item) -> const FindingRow& { return store.findings[item]; };
  const auto command = [&store](Index item) -> const CommandRow& {
    return store.commands[store.findings[item].command];
  };
  QStringList kinds;
  for (const FindingRow& finding : store.findings) {
    while (kinds.size() <= finding.kind.code)
      kinds << capitalised(Kind{static_cast<std::uint8_t>(kinds.size())}.title());
  }
  QStringList causes{QString()};
  for (const causes::CauseInfo& cause : causes::all_causes()) causes << capitalised(cause.title);

  Table table{
      .size = store.findings.size(),
      .unlisted = store.unlisted_findings,
      .result = [=](Index item) { return result_of(at(item).severity); },
      .accepts = [=](Index item, const Filter& filter) { return filter.accepts(capture->store, at(item)); },
      .tool_tip = [=, &store](Index item) { return summary(store, command(item)); }};
  table.columns = {result_column("Severity", table.result),
                   word_column("Finding", 0, kinds, [=](Index item) { return at(item).kind.code; }),
                   word_column("Likely cause", 0, causes, [=](Index item) {
                     return at(item).kind.is_field() ? static_cast<unsigned>(at(item).cause) + 1 : 0;
                   })};
  add_unit_column(table, store, 1, [=](Index item) { return command(item).lane; });
  table.columns.insert(table.columns.end(),
                       {word_column("I/O", 1, {"Read", "Write"},
                                    [=](Index item) { return static_cast<unsigned>(at(item).direction); }),
                        number_column(address_title(store), 0,
                                      [=](Index item) { return at(item).has_lba ? at(item).lba : absent; }),
                        value_column("Expected", store, &FindingRow::expected),
                        value_column("Found", store, &FindingRow::actual),
                        number_column("Command", 3, [=](Index item) { return command(item).number; }),
                        time_column(store, 2, [=](Index item) { return command(item).start; }),
                        number_column("Frame", 5, [=](Index item) { return at(item).frame; })});
  return fitted_to(store, std::move(table));
}

Table commands_table(const CapturePointer& capture) {
  const Store& store = capture->store;
  const auto at = [&store](Index item) -> const CommandRow& { return store.commands[item]; };
  const auto unless_zero = [](std::uint64_t count) { return count == 0 ? absent : count; };
  const QStringList names = names_of(store);

  Table table{
      .size = store.commands.size(),
      .result = [=](Index item) { return at(item).result; },
      .accepts = [=](Index item, const Filter& filter) { return filter.accepts(capture->store, at(item)); },
      .tool_tip = [=, &store](Index item) { return summary(store, at(item)); }};
  table.columns = {result_column("Result", table.result),
                   number_column("No.", 0, [=](Index item) { return at(item).number; }),
                   word_column("Command", 0, names, [=](Index item) { return at(item).name; })};
  add_unit_column(table, store, 1, [=](Index item) { return at(item).lane; });
  table.columns.insert(
      table.columns.end(),
      {number_column(address_title(store), 0,
                     [=](Index item) { return at(item).has_lba ? at(item).lba : absent; }),
       number_column("Blocks", 3, [=](Index item) { return unless_zero(at(item).blocks); }),
       word_column("Status", 2, names, [=](Index item) { return at(item).status; }),
       time_column(store, 1, [=](Index item) { return at(item).start; }),
       {"Duration", [=](Index item) { return duration(at(item).end - at(item).start); },
        [=](Index item) { return at(item).end - at(item).start; }, true, 4},
       number_column("Intervals", 6, [=](Index item) { return unless_zero(at(item).intervals); }),
       number_column("Frame", 5, [=](Index item) { return at(item).frame; })});
  return fitted_to(store, std::move(table));
}

Table warnings_table(const CapturePointer& capture) {
  const Store& store = capture->store;
  const auto at = [capture](Index item) -> const Warning& { return capture->store.warnings[item]; };
  QStringList messages;
  for (const Warning& warning : store.warnings) messages << text(warning.message);
  return {.size = store.warnings.size(),
          .unlisted = store.unlisted_warnings,
          .columns = {{"Kind", [=](Index item) { return capitalised(name(at(item).kind)).replace('_', ' '); },
                       [=](Index item) { return static_cast<unsigned>(at(item).kind); }},
                      number_column("Frame", 0, [=](Index item) { return at(item).seen.frame; }),
                      word_column("Message", 0, messages, [](Index item) { return item; })},
          .result = [](Index) { return events::Result::warning; },
          .accepts = [](Index, const Filter&) { return true; },
          .tool_tip = [=](Index item) { return text(at(item).message); }};
}

Table differences_table(const std::shared_ptr<const compare::Comparison>& comparison) {
  const auto at = [comparison](Index item) -> const compare::Difference& {
    return comparison->differences[item];
  };
  QStringList parts;
  QStringList names;
  for (const compare::Difference& difference : comparison->differences) {
    parts << part_that_differs(difference);
    names << text(difference.name);
  }
  const auto counted_if_kept = [at](Index item, std::uint64_t count) {
    return at(item).offsets.empty() ? absent : count;
  };
  return {
      .size = comparison->differences.size(),
      .unlisted = comparison->unlisted,
      .columns = {word_column("Differs in", 0, parts, [](Index item) { return item; }),
                  word_column("Command", 0, names, [](Index item) { return item; }),
                  word_column("Good in", 0, {"", "The first", "The second"},
                              [=](Index item) {
                                return at(item).good_in ? 1 + static_cast<unsigned>(*at(item).good_in) : 0;
                              }),
                  {"Unit",
                   [=](Index item) {
                     return capitalised(events::unit_name(at(item).lun, at(item).transport));
                   },
                   [=](Index item) { return at(item).lun.number(); }, false, 2},
                  number_column("LBA", 0,
                                [=](Index item) { return at(item).lba.value_or(pi::Lba{absent}).value; }),
                  number_column("Bytes", 1,
                                [=](Index item) { return counted_if_kept(item, at(item).offsets.size()); }),
                  number_column("Bits", 1,
                                [=](Index item) { return counted_if_kept(item, differing_bits(at(item))); }),
                  number_column("No. in first", 3, [=](Index item) { return at(item).first_command; }),
                  number_column("No. in second", 3, [=](Index item) { return at(item).second_command; })},
      .result = [](Index) { return events::Result::error; },
      .accepts = [](Index, const Filter&) { return true; },
      .tool_tip = [=](Index item) { return text(compare::describe(at(item))); }};
}

}  // namespace t10pi::gui
