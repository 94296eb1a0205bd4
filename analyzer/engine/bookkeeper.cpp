#include "engine/bookkeeper.h"

#include <algorithm>

#include "judge/read_back.h"

namespace t10pi::engine {

using ledger::Ledger;

void Bookkeeper::begin(Access& access, units::LogicalUnit& unit, const block::Request& request,
                       std::uint64_t connection, Moment now) {
  if (request.changes_medium()) {
    ledger_.begin(access, unit.space, request.lbas(), Ledger::Use::write, connection, now.order());
    paths_.note_write(unit);
  } else if (request.operation == block::Operation::read && request.in.has_pi) {
    ledger_.begin(access, unit.space, request.lbas(), Ledger::Use::read, connection, now.order());
  }
}

judge::Background Bookkeeper::background(const units::LogicalUnit& unit, const Access& access) const {
  return {
      &unit.recent,
      [this, &unit, &access](pi::Lba lba, std::uint32_t interval) -> std::optional<causes::EarlierWrite> {
        const Ledger::Write* write = ledger_.current_write(*unit.space, unit.info.id, lba);
        if (write == nullptr || interval >= write->intervals_per_block || access.raced().contains(lba.value))
          return std::nullopt;
        return causes::EarlierWrite{write->guards_of(lba)[interval], write->command, write->frame};
      }};
}

void Bookkeeper::settle(const Entry& entry, judge::Premises premises, events::Command& command) {
  if (ledger_.is_on() && !entry.access.lbas().empty()) {
    if (entry.request.changes_medium()) {
      enter_write(entry, premises, command);
    } else if (entry.results != nullptr && entry.reply.succeeded()) {
      return read_back(entry, premises, command);
    }
  }
  reporter_.report(command);
}

void Bookkeeper::enter_write(const Entry& entry, const judge::Premises& premises,
                             const events::Command& command) {
  const judge::Effect effect = judge::effect_of_write(entry.request, entry.reply, premises);
  const check::Results* results = entry.results;
  if (effect == judge::Effect::none) return;
  if (results != nullptr && entry.request.is_scattered() && premises.bear_out(judge::Claim::effect)) {
    for (const check::Segment& segment : results->plan.segments)
      ledger_.forget(*entry.unit.space, block::Extent{segment.lba, segment.blocks}.lbas());
    return;
  }
  if (effect == judge::Effect::unknown || results == nullptr || !results->is_whole())
    return ledger_.forget(*entry.unit.space, entry.access.lbas());

  Ledger::Write write{.command = command.number,
                      .frame = command.start.frame,
                      .device = entry.unit.info.id,
                      .first_lba = entry.request.lba,
                      .intervals_per_block = results->plan.layout.intervals_per_block,
                      .rejected = effect == judge::Effect::maybe_stored,
                      .anonymous = entry.unit.info.identifier.empty(),
                      .nexus = command.nexus};
  write.guards.resize(entry.request.blocks * write.intervals_per_block);
  std::ranges::transform(std::span(results->intervals).last(write.guards.size()), write.guards.begin(),
                         &check::Summary::guard);
  ledger_.record(entry.access, std::move(write), command.end);
}

void Bookkeeper::read_back(const Entry& entry, judge::Premises premises, events::Command& command) {
  const auto differences = ledger::find_differences(
      ledger_, {*entry.unit.space, entry.unit.info, entry.access, command.nexus, entry.results->intervals,
                entry.results->plan.layout.intervals_per_block});
  if (differences.empty()) return reporter_.report(command);
  premises.doubt_if(held_.hides_write(entry.unit, entry.access.lbas()), judge::Premise::in_order,
                    "a write has yet to be checked");
  // What was lost may be the identifier that would have joined two paths.
  premises.doubt_if(has_seen_loss_ && paths_.writers_may_be_one(), judge::Premise::sole_author,
                    judge::lost_frames_may_hide_a_write);
  judge::judge_differences(differences, premises, command);

  const bool is_stale = std::ranges::count(command.command_findings, events::CommandFindingKind::stale_read,
                                           &events::CommandFinding::kind) != 0;
  // On a single connection, a loss shows before any read that it could spoil.
  if (is_stale && (loses_frames_ || entry.unit.space->is_shared()))
    return reporter_.report_unless_loss_follows(std::move(command));
  reporter_.report(command);
}

void Bookkeeper::on_gap() {
  has_seen_loss_ = true;
  loses_frames_ |= reporter_.totals().intervals != 0;
}

void Bookkeeper::on_unseen_commands() {
  ledger_.forget_everything();
  on_gap();
  reporter_.on_loss();
}

}  // namespace t10pi::engine
