#include "engine/upkeep.h"

#include <utility>

namespace t10pi::engine {
namespace {

bool fails_app_tag(const scsi::Sense& sense) { return sense.is_protection_error() && sense.ascq == 2; }

// Each path is told once of a change that another made. If the capture showed that change, all is known.
bool is_news(std::uint64_t& known, std::uint64_t changes) { return std::exchange(known, changes) == changes; }

}  // namespace

bool Upkeep::bears_on_state(const scsi::Sense& sense) {
  return sense.key == scsi::sense_key::unit_attention || scsi::doubts_of(sense).format ||
         fails_app_tag(sense);
}

void Upkeep::heed(units::Path& path, const scsi::Sense& sense) {
  units::LogicalUnit& unit = *path.unit;
  const scsi::Doubts doubts = scsi::doubts_of(sense);
  if (doubts.contents) ledger_.forget(*unit.space, ledger::Ledger::all_blocks);
  if (doubts.checks) unit.checks = {};
  if (doubts.other_initiator)
    unit.authorship.note_other_initiator(
        "another initiator has been at work on the unit, and may have written since");
  if (doubts.format && sense.key != scsi::sense_key::unit_attention) {
    distrust_format(unit);
  } else if (doubts.format &&
             (!doubts.may_be_known || is_news(path.changes_known.formats, unit.changes.formats))) {
    // Hosts go on driving the unit as before, and most such changes leave its format alone.
    held_.release(unit);
    unit.disk.doubt();
    path.lacked_pi_at.reset();
    ledger_.forget(*unit.space, ledger::Ledger::all_blocks);
  }
  if (doubts.modes && (!doubts.may_be_known || is_news(path.changes_known.modes, unit.changes.modes))) {
    unit.forget_modes();
    path.tape = {};
  }
  // A device checks application tags only if the host owns them.
  if (fails_app_tag(sense) && !unit.control.ato) unit.control.ato = true;
}

void Upkeep::show_format(units::LogicalUnit& unit, const units::ObservedFormat& shown) {
  if (shown.format.empty()) return;
  const auto& [observed, inference] = unit.disk.learned();
  if (shown.format.contradicts(observed.format.or_else(inference.format()))) {
    held_.release(unit);
    ledger_.forget(*unit.space, ledger::Ledger::all_blocks);
  }
  unit.observe_format(shown);
  if (shown.format.type) held_.release(unit);
}

void Upkeep::show_format(units::Path& path, const units::ObservedFormat& shown) {
  units::LogicalUnit& unit = *path.unit;
  const pi::Format& known = unit.disk.observed().format;
  const bool lacks_pi = shown.format.type == pi::ProtectionType::none;
  if (shown.format.type) path.lacked_pi_at = lacks_pi ? std::optional(unit.changes.formats) : std::nullopt;
  // Either the unit was formatted unseen, or this port alone hides its PI.
  if (lacks_pi && known.type > pi::ProtectionType::none && shown.format.block_length == known.block_length &&
      unit.format_shown_by != path.port)
    return unit.disk.doubt();
  if (shown.format.type) unit.format_shown_by = path.port;
  show_format(unit, shown);
}

void Upkeep::distrust_format(units::LogicalUnit& unit) {
  held_.release(unit);
  unit.forget_format();
  ledger_.forget(*unit.space, ledger::Ledger::all_blocks);
}

void Upkeep::forget_erased(units::LogicalUnit& unit, const events::Command& command) {
  for (const Range lbas : command.erased) {
    ledger_.forget(*unit.space, lbas);
    if (lbas != ledger::Ledger::all_blocks)
      unit.recent.add({lbas, command.number, command.start.frame, command.name});
  }
}

units::DiskFormat::Learned Upkeep::begin_format_change(units::LogicalUnit& unit) {
  held_.release(unit);
  const units::DiskFormat::Learned before = unit.disk.learned();
  unit.forget_format();
  return before;
}

bool Upkeep::end_format_change(units::LogicalUnit& unit, const judge::Evidence& evidence,
                               const units::DiskFormat::Learned& before,
                               const units::ObservedFormat& requested) {
  if (!evidence.reply.succeeded() && !evidence.surely_failed()) return false;
  held_.release(unit);
  unit.forget_format();
  unit.disk.restore(evidence.reply.succeeded() ? units::DiskFormat::Learned{requested} : before);
  return evidence.reply.succeeded();
}

}  // namespace t10pi::engine
