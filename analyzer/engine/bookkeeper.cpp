#include "engine/bookkeeper.h"

#include <algorithm>

#include "base/limits.h"
#include "judge/hindsight.h"
#include "judge/read_back.h"

namespace t10pi::engine {
namespace {

using judge::Premise;
using ledger::Ledger;

constexpr std::uint64_t most_traces = 64;  // Each looks through the whole ledger.
constexpr std::string_view time_runs_backwards = "time runs backwards in the capture";

ledger::Marks::Widths widths_for(const check::Plan& plan) {
  const pi::TupleFormat& tuple = plan.layout.tuple;
  const auto guard = static_cast<std::uint8_t>(plan.has_tuples ? tuple.guard_size() : 0);
  const std::uint8_t of_data = plan.has_tuples && tuple.before() != 0 ? guard : 0;
  return {plan.hashes ? std::uint8_t{8} : of_data, guard, static_cast<std::uint8_t>(plan.keeps_tags ? 2 : 0),
          static_cast<std::uint8_t>(plan.keeps_tags && plan.type == pi::ProtectionType::type3 ? 4 : 0)};
}

}  // namespace

void Bookkeeper::begin(Access& access, units::LogicalUnit& unit, const block::Request& request,
                       std::uint64_t connection, const events::Command& command) {
  if (request.carries_pi())
    unit.recent.add(block::Extent{request.lba, request.blocks}.lbas(), command.number);
  if (request.changes_medium()) {
    ledger_.begin(access, unit.space, request.lbas(), Ledger::Use::write, connection, command.start.order());
  } else if (request.operation == block::Operation::read && (request.in.has_pi || compares_data_)) {
    ledger_.begin(access, unit.space, request.lbas(), Ledger::Use::read, connection, command.start.order());
  }
}

judge::Background Bookkeeper::background(const units::LogicalUnit& unit, const Access& access) const {
  return {&unit.recent,
          [this, &unit, &access](pi::Lba lba, std::uint32_t interval) -> std::optional<causes::EarlierWrite> {
            const ledger::Write* write =
                is_in_disorder_ ? nullptr : ledger_.current_write(*unit.space, unit.info.id, lba);
            if (write == nullptr || write->marks.widths().guard == 0 ||
                interval >= write->intervals_per_block || access.raced().contains(lba.value))
              return std::nullopt;
            return causes::EarlierWrite{write->at(lba, interval).guard, write->command, write->start.frame};
          }};
}

void Bookkeeper::settle(const Entry& entry, const judge::Premises& premises, events::Command& command) {
  if (entry.request.changes_medium()) {
    enter_write(entry, premises, command);
  } else if (!command.findings.empty() || entry.evidence.reply.rejected()) {
    judge::cite_erasure(entry.unit->recent, entry.request.lbas(), command);
  }
  if (judge::may_gain_from_hindsight(command)) return pending_.add_write(std::move(command));
  const bool is_read = !entry.access.writes() && !entry.access.lbas().empty();
  if (is_read && entry.results != nullptr && entry.evidence.reply.succeeded())
    return read_back(entry, premises, command);
  reporter_.report(command);
}

void Bookkeeper::enter_write(const Entry& entry, const judge::Premises& premises,
                             const events::Command& command) {
  const check::Results* results = entry.results;
  if (results != nullptr && results->plan.has_tuples && !is_in_disorder_)
    pending_.on_write(*results, command);
  if (results != nullptr && results->plan.type == pi::ProtectionType::type2 && results->failures.empty() &&
      command.first_ref_tag)
    entry.unit->recent.add_tagged(entry.access.lbas(), *command.first_ref_tag);
  const judge::Effect effect = judge::effect_of_write(entry.request, entry.evidence, premises);
  if (effect == judge::Effect::none || entry.access.lbas().empty()) return;
  writers_.note(entry.unit, command.nexus, entry.access.lbas(), command.end);
  entry.unit->recent.note_write(entry.access.lbas());
  if (entry.request.may_unmap)
    entry.unit->recent.add({entry.access.lbas(), command.number, command.start.frame, command.name});
  if (!ledger_.is_on()) return;

  if (results != nullptr && entry.request.is_scattered() && premises.bear_out(judge::Claim::effect)) {
    for (const check::Segment& segment : results->plan.segments)
      ledger_.forget(*entry.unit->space, block::Extent{segment.lba, segment.blocks}.lbas());
    return;
  }
  std::optional<ledger::Write> write = effect != judge::Effect::unknown ? write_of(entry) : std::nullopt;
  if (!write) return ledger_.forget(*entry.unit->space, entry.access.lbas());
  write->command = command.number;
  write->start = command.start;
  write->device = entry.unit->info.id;
  write->rejected = effect == judge::Effect::maybe_stored;
  write->anonymous = entry.unit->info.identifier.empty();
  write->nexus = command.nexus;
  write->connection = entry.access.connection();
  write->lbas = entry.access.lbas();
  ledger_.record(entry.access, std::move(*write), command.end);
}

std::optional<ledger::Write> Bookkeeper::write_of(const Entry& entry) const {
  if (entry.request.operation == block::Operation::write_zeroes) {
    const pi::Format format = entry.unit->disk.known();
    if (!format.block_length || format.block_length > limits::interval_bytes ||
        !(compares_data_ || format.layout()))
      return std::nullopt;
    const check::Summary zeros{
        .content = check::content_of_zeros(format.tuple(), *format.block_length, compares_data_)};
    return ledger::Write{.block_length = *format.block_length, .marks = {{&zeros, 1}, {.content = 8}}};
  }
  if (entry.results == nullptr || !entry.results->is_whole()) return std::nullopt;
  const check::Plan& plan = entry.results->plan;
  return ledger::Write{
      .intervals_per_block = plan.layout.intervals_per_block,
      .block_length = plan.layout.block_length,
      .marks = {
          std::span(entry.results->intervals).last(entry.request.blocks * plan.layout.intervals_per_block),
          widths_for(plan)}};
}

void Bookkeeper::read_back(const Entry& entry, judge::Premises premises, events::Command& command) {
  const units::LogicalUnit& unit = *entry.unit;
  const bool has_pi = entry.results->plan.has_tuples;
  auto [blocks, differences] = ledger::compare_with_writes(
      ledger_, {*unit.space, unit.info, entry.access, command.nexus, *entry.results, unit.may_be_several});
  if (differences.empty() && has_pi) return reporter_.report(command);

  premises.doubt_if(is_in_disorder_, Premise::in_order, time_runs_backwards);
  premises.doubt_if(held_.hides_write(unit, entry.access.lbas()), Premise::in_order,
                    "a write has yet to be checked");
  if (!premises.bear_out(judge::Claim::read_differs)) return reporter_.report(command);
  if (!has_pi) command.compared = blocks;
  if (differences.empty()) return reporter_.report(command);

  if (compares_data_ && traces_++ < most_traces) ledger::trace_other_data(ledger_, differences);
  const Moment written = std::ranges::min(differences, {}, [](const ledger::Difference& each) {
                           return each.current->start.order();
                         }).current->start;
  if (const std::string_view doubt = unit.authorship.doubt_since(written); !doubt.empty())
    premises.doubt(Premise::sole_author, doubt);
  premises.doubt_if(writers_.may_have_alias(unit, command.nexus, entry.access.lbas(), written),
                    Premise::sole_author,
                    "another login has written since to a unit that the capture cannot tell from this one");
  premises.doubt_if(unread_until_ > written.frame, Premise::sole_author,
                    "frames that could not be read may hide a later write");
  judge::judge_differences(differences, has_pi, command);
  judge::weigh_differences(premises, command);
  // On a single connection, a loss shows before any read that it could spoil.
  pending_.add_read(std::move(command), entry.unit, written, loses_frames_ || unit.space->is_shared());
}

void Bookkeeper::on_unseen_commands() {
  ledger_.forget_everything();
  on_gap();
  pending_.on_doubt(Premise::sole_author, "so are frames of the capture, which may hide a later write");
}

void Bookkeeper::on_disorder() {
  is_in_disorder_ = true;
  pending_.on_doubt(Premise::in_order, time_runs_backwards);
}

}  // namespace t10pi::engine
