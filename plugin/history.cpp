#include "history.h"

#include <algorithm>
#include <tuple>

namespace t10pi::plugin {
namespace {

std::uint32_t narrow(std::uint64_t value) { return static_cast<std::uint32_t>(value); }

void note_failure(CommandRecord& record, events::Severity severity, FrameNumber frame) {
  if (severity != events::Severity::error) return;
  if (record.first_failure == 0 || frame < record.first_failure) record.first_failure = frame;
}

bool concerns_any_traffic(WarningKind kind) {
  return kind == WarningKind::unreadable_frame || kind == WarningKind::snap_length ||
         kind == WarningKind::limit_reached || kind == WarningKind::time_order;
}

// Whether a command that had ended has other causes or command findings now.
bool differs(const events::Command& command, const CommandRecord& record) {
  const auto traits = [](const events::CommandFinding& of) {
    return std::tie(of.kind, of.severity, of.frame);
  };
  const auto is_settled = [&](const events::Finding& finding) {
    return record.store(finding.direction).is_settled_as(finding);
  };
  return !std::ranges::equal(command.command_findings, record.command.command_findings, {}, traits, traits) ||
         !std::ranges::all_of(command.findings, is_settled);
}

void keep(const events::Command& command, CommandRecord& record) {
  record.command = command;
  record.command.findings = std::vector<events::Finding>();
  record.ended = true;
}

}  // namespace

bool CommandRecord::carries_pi() const {
  return command.protect.value_or(0) != 0 || (command.tape && command.unit) || command.unverified != 0 ||
         !std::ranges::all_of(stores, &IntervalStore::empty);
}

void History::entries(FrameNumber frame, std::vector<Entry>& out) const {
  out.clear();
  if (frame >= last_link_.size()) return;
  for (std::uint32_t link = last_link_[frame]; link != 0; link = links_[link - 1].previous) {
    out.push_back(links_[link - 1].entry);
  }
  std::ranges::reverse(out);
}

const CommandRecord* History::command(std::uint64_t number) const {
  return number < commands_.size() ? commands_[number] : nullptr;
}

bool History::relevant(const CommandRecord& record) const {
  const events::Command& command = record.command;
  if (record.carries_pi() || command.tags || !command.command_findings.empty()) return true;
  if (command.refused_for_pi || command.compared != 0 || command.prinfo.value_or(0) != 0) return true;
  if (command.sense && command.sense->is_protection_error()) return true;
  // That a protected unit is read or written without PI is worth knowing.
  const events::Unit* format = unit(command);
  return format != nullptr && format->type.value_or(pi::ProtectionType::none) != pi::ProtectionType::none;
}

const events::Unit* History::unit(const events::Command& command) const {
  return command.unit && *command.unit < units_.size() ? &units_[*command.unit] : nullptr;
}

void History::file(FrameNumber frame, const Entry& entry) {
  if (frame == 0) frame = now_;
  if (frame >= last_link_.size()) last_link_.resize(frame + 1);
  links_.push_back({entry, last_link_[frame]});
  last_link_[frame] = narrow(links_.size());
  // Data that turns up late says nothing by itself; its intervals do.
  if (frame < now_ && entry.kind != Entry::Kind::data) late_.push_back({frame, entry.command, entry});
}

CommandRecord& History::record_of(const events::Command& command) {
  if (command.number >= commands_.size()) commands_.resize(command.number + 1);
  CommandRecord*& record = commands_[command.number];
  if (record != nullptr) return *record;
  if (spare_records_.empty()) spare_records_.push_back(&records_.emplace_back());
  record = spare_records_.back();
  spare_records_.pop_back();
  *record = {.command = command};
  return *record;
}

void History::on_unit(const events::Unit& unit) {
  if (unit.id >= units_.size()) units_.resize(unit.id + 1);
  units_[unit.id] = unit;
}

void History::on_command_start(const events::Command& command) {
  record_of(command);
  file(command.start.frame, {.kind = Entry::Kind::start, .command = narrow(command.number)});
}

void History::on_data(const events::Command& command, events::Direction direction,
                      std::uint64_t buffer_offset, const Chunk& chunk) {
  file(chunk.seen.frame, {.kind = Entry::Kind::data,
                          .direction = direction,
                          .command = narrow(command.number),
                          .piece = {narrow(buffer_offset), chunk.frame_offset, narrow(chunk.size())}});
}

void History::on_interval(const events::Command& command, const events::Interval& interval) {
  CommandRecord& record = record_of(command);
  if (command.unit) record.command.unit = command.unit;
  const events::Unit* format = unit(command);
  record.store(interval.direction)
      .add(interval, format != nullptr ? format->intervals_per_block.value_or(1) : 1, now_);
  for (const events::Finding& finding : interval.findings)
    note_failure(record, finding.severity, finding.frame);

  const FrameNumber frame = interval.places.back().frame;
  if (frame < now_) late_.push_back({frame, narrow(command.number), KeptInterval(interval, interval.places)});
}

void History::on_fact(const events::Command& command, const scsi::Fact& fact, Place place) {
  record_of(command).has_facts = true;
  file(place.frame, {.kind = Entry::Kind::fact,
                     .command = narrow(command.number),
                     .index = narrow(facts_.size()),
                     .piece = {.frame_offset = place.offset, .length = place.length}});
  facts_.push_back(fact);
}

void History::settle_findings(const events::Command& command, CommandRecord& record) {
  const std::uint32_t number = narrow(command.number);
  record.first_failure = 0;
  record.withdrawn = 0;
  for (IntervalStore& store : record.stores) store.unsettle();
  for (const events::Finding& finding : command.findings) {
    note_failure(record, finding.severity, finding.frame);
    const Mismatch* mismatch = record.store(finding.direction).settle(finding);
    if (mismatch != nullptr && mismatch->found_in != narrow(now_))
      late_.push_back({finding.frame, number, finding});
  }
  if (command.unlisted_findings == 0) {
    for (IntervalStore& store : record.stores) record.withdrawn += narrow(store.withdraw_unsettled());
  }

  std::uint32_t index = 0;
  for (const events::CommandFinding& finding : command.command_findings) {
    note_failure(record, finding.severity, finding.frame);
    file(finding.frame, {.kind = Entry::Kind::command_finding,
                         .revised = record.revised,
                         .command = number,
                         .index = index++});
  }
}

void History::conclude(const events::Command& command, CommandRecord& record) {
  file(command.end.frame, {.kind = Entry::Kind::end, .command = narrow(command.number)});
  settle_findings(command, record);
}

void History::revise(const events::Command& command, CommandRecord& record) {
  const std::uint32_t number = narrow(command.number);
  record.revised = true;
  // Causes that are still waiting to be shown are out of date.
  std::erase_if(late_, [&](const LateEvent& event) {
    return event.command == number && std::holds_alternative<events::Finding>(event.what);
  });
  late_.push_back({command.end.frame, number, Entry{.kind = Entry::Kind::revision, .command = number}});
  settle_findings(command, record);
}

// A single pass cannot wait for what later commands may say, so it shows what is known and any revision.
void History::on_command_pending(const events::Command& command) {
  CommandRecord& record = record_of(command);
  keep(command, record);
  conclude(command, record);
}

void History::on_command_end(const events::Command& command) {
  CommandRecord& record = record_of(command);
  const bool was_pending = record.ended;
  const bool revised = was_pending && differs(command, record);
  keep(command, record);
  if (revised) revise(command, record);
  if (was_pending) return;
  if (relevant(record) || record.has_facts) {
    conclude(command, record);
  } else {
    spare_records_.push_back(std::exchange(commands_[command.number], nullptr));
  }
}

void History::on_warning(const Warning& warning) {
  // The plugin sees every capture that its user opens, and most hold no SCSI at all.
  if (commands_.empty() && concerns_any_traffic(warning.kind)) return;
  file(warning.seen.frame, {.kind = Entry::Kind::warning, .index = narrow(warnings_.size())});
  warnings_.push_back(warning);
}

}  // namespace t10pi::plugin
