#include "model/store_builder.h"

#include <algorithm>
#include <utility>

namespace t10pi::gui {
namespace {

std::uint32_t saturated(std::uint64_t value) {
  return static_cast<std::uint32_t>(std::min<std::uint64_t>(value, no_index));
}

// A damaged file may hold any time stamp; differences between these cannot overflow.
Nanoseconds sane(Nanoseconds time) { return std::clamp<Nanoseconds>(time, 0, Nanoseconds{1} << 62U); }

Band band_of(const events::Command& command) {
  const bool moves_blocks =
      command.lba || command.blocks || command.intervals != 0 || command.unverified != 0;
  if (!command.direction || !(moves_blocks || command.tape)) return Band::other;
  return *command.direction == events::Direction::read ? Band::read : Band::write;
}

bool is_loss(WarningKind kind) {
  return kind == WarningKind::capture_gap || kind == WarningKind::lost_framing ||
         kind == WarningKind::truncated_file;
}

template <typename Described>
void put_by_id(std::vector<Described>& all, const Described& one) {
  if (one.id >= all.size()) all.resize(std::size_t{one.id} + 1);
  all[one.id] = one;
}

bool same_format(const events::Unit& one, const events::Unit& other) {
  return one.id == other.id || (one.format() == other.format() && one.tape_method == other.tape_method);
}

void number_namesakes(std::vector<Lane>& lanes) {
  std::map<std::string, std::size_t> counts;
  for (Lane& lane : lanes) lane.namesake = ++counts[lane.name()];
  for (Lane& lane : lanes) {
    if (counts[lane.name()] == 1) lane.namesake = 0;
  }
}

void find_format_changes(Store& store) {
  for (const CommandRow& command : store.commands) {
    if (command.unit == no_index) continue;
    Lane& lane = store.lanes[command.lane];
    if (lane.first_unit == no_index) lane.first_unit = command.unit;
    const Index current = lane.format_changes.empty() ? lane.first_unit : lane.format_changes.back().unit;
    if (!same_format(store.units[current], store.units[command.unit])) {
      lane.format_changes.push_back({command.start, command.unit});
    }
  }
  for (Lane& lane : store.lanes) std::ranges::stable_sort(lane.format_changes, {}, &FormatChange::time);
}

}  // namespace

void StoreBuilder::on_device(const events::Device& device) { put_by_id(devices_, device); }

void StoreBuilder::on_unit(const events::Unit& unit) { put_by_id(store_.units, unit); }

void StoreBuilder::on_command_end(const events::Command& command) {
  CommandRow row{.start = sane(command.start.time),
                 .end = sane(std::max(command.start.time, command.end.time)),
                 .lba = command.lba.value_or(pi::Lba{}).value,
                 .frame = command.start.frame,
                 .end_frame = command.end.frame,
                 .number = saturated(command.number),
                 .blocks = saturated(command.blocks.value_or(0)),
                 .intervals = saturated(command.intervals),
                 .unverified = saturated(command.unverified),
                 .lane = command.device,
                 .unit = command.unit.value_or(no_index),
                 .name = intern(command.name),
                 .status = intern(command.status_text()),
                 .result = command.result,
                 .band = band_of(command),
                 .has_lba = command.lba.has_value(),
                 .tape = command.tape};
  if (devices_.at(command.device).transport == transport::Protocol::file) place_by_address(row);
  add_findings(command, row);
  // Commands end out of order, and are numbered from 1 as they start.
  if (row.number > store_.commands.size()) store_.commands.resize(row.number);
  store_.commands.at(row.number - 1) = row;
}

void StoreBuilder::on_warning(const Warning& warning) {
  if (is_loss(warning.kind) && store_.gaps.size() < limits_.marks)
    store_.gaps.push_back(sane(warning.seen.time));
  if (store_.warnings.size() == limits_.warnings) {
    ++store_.unlisted_warnings;
    return;
  }
  store_.warnings.push_back(warning);
  store_.warnings.back().seen.time = sane(warning.seen.time);
}

Store StoreBuilder::finish(Nanoseconds origin) && {
  store_.origin = sane(origin);
  std::erase_if(store_.commands, [](const CommandRow& row) { return row.number == 0; });
  std::ranges::sort(store_.gaps);
  for (Misplacement& block : store_.misplacements) block.command = store_.find_command(block.command);
  std::ranges::stable_sort(store_.misplacements, {}, &Misplacement::command);
  order_findings();
  assign_lanes();
  number_namesakes(store_.lanes);
  return std::move(store_);
}

// The texts are the engine's names of commands and statuses, of which there are some hundreds.
std::uint16_t StoreBuilder::intern(std::string_view text) {
  if (const auto known = name_ids_.find(text); known != name_ids_.end()) return known->second;
  const auto id = static_cast<std::uint16_t>(store_.names.size());
  store_.names.emplace_back(text);
  name_ids_.emplace(text, id);
  return id;
}

void StoreBuilder::place_by_address(CommandRow& row) {
  // Round, so that the ticks of the axis fall on round addresses.
  constexpr std::uint64_t base_step = 1'000'000'000;
  if (!store_.dump_base) store_.dump_base = row.lba - row.lba % base_step;
  row.start = store_.time_of_block(row.lba);
  row.end = row.start + Nanoseconds{row.blocks} * Store::block_time;
}

void StoreBuilder::add_findings(const events::Command& command, CommandRow& row) {
  row.first_finding = static_cast<Index>(store_.findings.size());
  store_.unlisted_findings += command.unlisted_findings;
  for (const events::Finding& finding : command.findings) {
    add_finding({.lba = finding.lba.value,
                 .frame = finding.frame,
                 .index = finding.index,
                 .expected = finding.expected,
                 .actual = finding.actual,
                 .interval = static_cast<std::uint16_t>(finding.interval),
                 .bits = finding.bits,
                 .cause = finding.cause,
                 .kind = Kind::of(finding.field),
                 .severity = finding.severity,
                 .direction = finding.direction,
                 .has_lba = true},
                row);
    if (finding.belongs_to && store_.misplacements.size() < limits_.marks) {
      store_.misplacements.push_back({row.number, finding.belongs_to->value});
    }
  }
  for (const events::CommandFinding& finding : command.command_findings) {
    add_finding({.lba = finding.lba.value_or(pi::Lba{}).value,
                 .frame = finding.frame,
                 .kind = Kind::of(finding.kind),
                 .severity = finding.severity,
                 .direction = finding.direction,
                 .has_lba = finding.lba.has_value()},
                row);
  }
}

void StoreBuilder::add_finding(const FindingRow& finding, CommandRow& row) {
  const auto alike = [&](const FindingRow& kept) {
    return kept.kind == finding.kind && kept.severity == finding.severity && kept.cause == finding.cause;
  };
  const std::span<const FindingRow> kept = store_.findings_of(row);
  if (store_.findings.size() >= limits_.findings && std::any_of(kept.rbegin(), kept.rend(), alike)) {
    ++store_.unlisted_findings;
    return;
  }
  store_.findings.push_back(finding);
  ++row.findings;
}

void StoreBuilder::order_findings() {
  std::vector<FindingRow> ordered;
  ordered.reserve(store_.findings.size());
  for (Index index = 0; index < store_.commands.size(); ++index) {
    CommandRow& command = store_.commands[index];
    const std::span<const FindingRow> findings = store_.findings_of(command);
    command.first_finding = static_cast<Index>(ordered.size());
    for (const FindingRow& finding : findings) ordered.emplace_back(finding).command = index;
  }
  store_.findings = std::move(ordered);
}

void StoreBuilder::assign_lanes() {
  std::vector<Index> lane_of(devices_.size());
  std::map<std::string, Index> controllers;  // The first of each subsystem.
  for (Index id = 0; id < devices_.size(); ++id) {
    const events::Device& device = devices_[id];
    const Index same_as = is_controller(device) ? controllers.try_emplace(device.target, id).first->second
                                                : device.same_as.value_or(id);
    if (same_as < id) {
      lane_of[id] = lane_of[same_as];
    } else {
      lane_of[id] = static_cast<Index>(store_.lanes.size());
      store_.lanes.push_back({.device = device});
    }
    ++store_.lanes[lane_of[id]].paths;
  }
  for (CommandRow& command : store_.commands) command.lane = lane_of.at(command.lane);
  find_format_changes(store_);
  // A unit may have a format and no I/O.
  for (const events::Unit& unit : store_.units) {
    Index& first = store_.lanes[lane_of.at(unit.device)].first_unit;
    if (first == no_index) first = unit.id;
  }
}

}  // namespace t10pi::gui
