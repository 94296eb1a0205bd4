#include "statistics.h"

#include <algorithm>
#include <climits>
#include <exception>
#include <initializer_list>
#include <map>
#include <tuple>

#include "report/wording.h"

namespace t10pi::plugin {
namespace {

constexpr const char* commands = "Commands";
constexpr const char* intervals = "Intervals and tape blocks";
constexpr const char* findings = "Findings";
constexpr const char* command_findings = "Command findings";

int tap = -1;

// Adds to every node on the path, so that each percentage is one of its parent's count.
void count(stats_tree* tree, std::uint64_t amount, std::initializer_list<std::string_view> path) {
  if (amount == 0) return;
  int parent = 0;
  for (const std::string_view name : path) {
    parent = increase_stat_node(tree, std::string(name).c_str(), parent, true,
                                static_cast<int>(std::min<std::uint64_t>(amount, INT_MAX)));
  }
}

void count_findings(stats_tree* tree, const CommandRecord& record, std::string_view unit) {
  std::map<std::tuple<events::Field, events::Severity, causes::Cause>, std::uint64_t> alike;
  for (const IntervalStore& store : record.stores) {
    for (const Mismatch& mismatch : store.mismatches()) {
      if (!mismatch.withdrawn)
        ++alike[{mismatch.field, mismatch.severity, mismatch.cause.value_or(causes::Cause::unknown)}];
    }
  }
  for (const auto& [traits, amount] : alike) {
    const auto [field, severity, cause] = traits;
    count(tree, amount, {findings, unit, fmt::format("{} ({})", name(field), name(severity)), name(cause)});
  }
  for (const events::CommandFinding& finding : record.command.command_findings) {
    count(tree, 1,
          {command_findings, unit, fmt::format("{} ({})", name(finding.kind), name(finding.severity))});
  }
}

void count_command(stats_tree* tree, const CommandRecord& record, const events::Unit* format) {
  const events::Command& command = record.command;
  const std::string unit = format != nullptr
                               ? fmt::format("Unit {}: {}", format->id, report::unit_text(*format))
                               : report::capitalised(command.unit_name()) + ", format unknown";
  count(tree, 1, {commands, unit, name(command.result)});
  count(tree, command.intervals - command.escaped, {intervals, unit, "verified"});
  count(tree, command.compared, {intervals, unit, "compared without PI"});
  count(tree, command.escaped, {intervals, unit, "escaped"});
  for (const events::UnverifiedRun& run : command.unverified_runs) {
    count(tree, run.count, {intervals, unit, "unverified", name(run.reason)});
  }
  count_findings(tree, record, unit);
}

void create_nodes(stats_tree* tree) {
  for (const char* name : {commands, intervals, findings, command_findings}) {
    stats_tree_create_node(tree, name, 0, STAT_DT_INT, true);
  }
}

tap_packet_status on_frame(stats_tree* tree, packet_info* /*pinfo*/, epan_dissect_t* /*dissection*/,
                           const void* data, tap_flags_t /*flags*/) try {
  const auto& session = *static_cast<const Session*>(data);
  for (const CommandRecord* record : session.ended()) {
    count_command(tree, *record, session.history().unit(record->command));
  }
  return TAP_PACKET_REDRAW;
} catch (const std::exception&) {
  return TAP_PACKET_FAILED;
}

}  // namespace

void register_statistics() {
  tap = register_tap("t10pi");
  stats_tree_register_plugin("t10pi", "t10pi", "T10 Protection Information", 0, on_frame, create_nodes,
                             nullptr);
}

void count_frame(const Session& session, packet_info* pinfo) {
  if (!session.ended().empty()) tap_queue_packet(tap, pinfo, &session);
}

}  // namespace t10pi::plugin
