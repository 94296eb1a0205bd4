#include "engine/control_task.h"

#include <algorithm>

#include "judge/device.h"
#include "scsi/format.h"
#include "scsi/parameter_list.h"

namespace t10pi::engine {
namespace {

using events::DeviceKind;
using ledger::Ledger;
using scsi::FactKind;
using scsi::Topic;

constexpr std::size_t longest_parameters = 65536 + 8;
constexpr std::size_t longest_with_facts = 4096;

DeviceKind kind_of(std::uint32_t device_type) {
  switch (device_type) {
    case 0x00:  // Direct access, write-once, optical, simplified and zoned block devices.
    case 0x04:
    case 0x07:
    case 0x0E:
    case 0x14: return DeviceKind::disk;
    case 0x01: return DeviceKind::tape;
    default: return DeviceKind::other;
  }
}

}  // namespace

ControlTask::ControlTask(Opening opening, const Services& services, const scsi::Cdb& cdb,
                         const scsi::Opcode& opcode)
    : CommandTask(std::move(opening)), services_(services), cdb_(cdb), opcode_(opcode) {
  command_.name = opcode.name;
  command_.tape = unit_->info.kind == DeviceKind::tape;
  if (command_.tape && opcode_.reach != scsi::Reach::any_unit) opcode_.reach = scsi::Reach::nothing;
}

bool ControlTask::is_mode_select() const {
  return opcode_.topic == Topic::mode_select_6 || opcode_.topic == Topic::mode_select_10;
}

bool ControlTask::changes_format() const {
  return opcode_.topic == Topic::format_unit || opcode_.reach == scsi::Reach::unit_and_format;
}

bool ControlTask::has_all_parameters() const {
  return evidence_.premises().bear_out(judge::Claim::reply) &&
         data_.size() >= evidence_.moved(Direction::write);
}

// A target that leaves out the residual makes a short reply look as if frames were lost.
bool ControlTask::reply_is_trusted() const {
  return evidence_.premises().bear_out(judge::Claim::reply) ||
         (!evidence_.is_damaged(Direction::read, {0, data_.size()}) &&
          scsi::states_its_own_length(opcode_.topic, cdb_, data_));
}

void ControlTask::begin() {
  if (opcode_.reach != scsi::Reach::nothing) {
    const auto use =
        opcode_.reach == scsi::Reach::any_unit ? Ledger::Use::write_anywhere : Ledger::Use::write;
    services_.ledger.begin(access_, unit_->space, Ledger::all_blocks, use, connection_,
                           command_.start.order());
  }
  if (changes_format()) format_before_ = services_.upkeep.begin_format_change(*unit_);
  if (is_mode_select()) tape_before_ = std::exchange(path_->tape, {});
  CommandTask::begin();
  if (!wants_details()) return;
  for (const scsi::Fact& fact : scsi::decode_discovery(opcode_.topic, cdb_, {}).facts) {
    const Place& cdb = command_.cdb_place;
    reporter_.sink().on_fact(command_, fact, cdb.length != 0 ? Place{cdb.frame, cdb.offset + 1, 1} : cdb);
  }
}

void ControlTask::take_data(Direction /*direction*/, std::uint64_t offset, const Chunk& chunk) {
  if (opcode_.topic == Topic::none || offset != data_.size() || offset >= longest_parameters) return;
  if (memory_.exhausted()) return note_limit();
  const Chunk part = chunk.first(std::min(chunk.size(), longest_parameters - offset));
  data_.insert(data_.end(), part.bytes.begin(), part.bytes.end());
  memory_.grow(2 * part.size());
  if (wants_details() && offset < longest_with_facts) emit_facts(offset, part);
}

void ControlTask::emit_facts(std::uint64_t offset, const Chunk& chunk) {
  for (const scsi::Fact& fact : scsi::decode_discovery(opcode_.topic, cdb_, data_).facts) {
    const Range here = Range{fact.offset, fact.offset + fact.size}.overlap({offset, offset + chunk.size()});
    if (!here.empty())
      reporter_.sink().on_fact(command_, fact, chunk.after(here.begin - offset).first(here.size()).place());
  }
}

void ControlTask::end(std::unique_ptr<CommandTask> /*self*/) {
  services_.ledger.end(access_, command_.end.order());
  forget_contents();
  const scsi::Discovery found = scsi::decode_discovery(opcode_.topic, cdb_, data_);
  if (changes_format()) {
    end_format(found);
  } else if (is_mode_select()) {
    end_mode_select(found);
  } else if (evidence_.reply.succeeded() && reply_is_trusted() && !found.empty()) {
    learn(found);
  } else if (opcode_.topic == Topic::request_sense && evidence_.reply.succeeded()) {
    if (const auto sense = scsi::parse_sense(data_)) {
      command_.shapes_format = Upkeep::bears_on_state(*sense);
      services_.upkeep.heed(*path_, *sense);
    }
  }
  if (opcode_.topic == Topic::unchecked_write) count_unchecked_pi();
  judge::judge_device(evidence_.reply, {}, evidence_.premises(), command_);
  report_damage();
  reporter_.report(command_);
}

void ControlTask::count_unchecked_pi() {
  const std::uint64_t bytes = evidence_.moved(Direction::write);
  if (bits(cdb_[cdb_[0] == 0x7F ? 10 : 1], 7, 5) == 0) return;
  const std::uint64_t interval = unit_->disk.known().layout().value_or(pi::Layout{512}).wire_interval();
  command_.add_unverified({Direction::write,
                           events::UnverifiedReason::unsupported_command,
                           0,
                           (bytes + interval - 1) / interval,
                           {0, bytes}});
}

void ControlTask::forget_contents() {
  constexpr std::uint8_t sanitize = 0x48;
  if (opcode_.reach != scsi::Reach::nothing) command_.effect = events::Effect::unknown;
  if (opcode_.topic == Topic::unmap) command_.effect = events::Effect::unmap;
  if (changes_format() || opcode_.code == sanitize) command_.effect = events::Effect::format;
  if (opcode_.reach == scsi::Reach::nothing || (evidence_.surely_failed() && evidence_.reply.refused()))
    return;
  const bool has_list = opcode_.topic == Topic::unmap && has_all_parameters();
  if (const auto extents = has_list ? scsi::parse_unmap_list(data_) : std::nullopt) {
    for (const block::Extent& extent : *extents) command_.erased.push_back(extent.lbas());
  } else {
    command_.erased.push_back(Ledger::all_blocks);
  }
  if (opcode_.reach == scsi::Reach::any_unit) services_.ledger.forget_everything();
  services_.upkeep.forget_erased(*unit_, command_);
  for (const Range lbas : command_.erased)
    services_.paths.writers().note(unit_, command_.nexus, lbas, command_.end);
  // The capture does not show where a zone ends.
  constexpr std::uint8_t reset_write_pointer = 0x04;
  const bool resets_zone = opcode_.topic == Topic::zone_out && bits(cdb_[1], 4, 0) == reset_write_pointer;
  if (resets_zone || opcode_.topic == Topic::sanitize) {
    const Range lbas{resets_zone && !bit(cdb_[14], 0) ? be64(cdb_, 2) : 0, Ledger::all_blocks.end};
    unit_->recent.add(
        {lbas, command_.number, command_.start.frame, resets_zone ? "a zone reset" : command_.name});
  }
}

void ControlTask::learn(const scsi::Discovery& found) {
  command_.shapes_format = true;
  if (!found.identifier.empty()) services_.paths.identify(*path_, command_.nexus, found.identifier);
  units::LogicalUnit& unit = *path_->unit;
  const bool is_standard_inquiry = !bit(cdb_[1], 0);
  if (const auto type = found.find(FactKind::device_type))
    services_.paths.set_kind(unit, kind_of(*type), is_standard_inquiry);
  if (const auto protect = found.find(FactKind::protect))
    services_.paths.set_supports_pi(unit, *protect != 0);
  unit.checks.learn(found);
  unit.has_lun_in_cdb |= found.is_scsi2;
  unit.authorship.note_reported_ports(found.target_ports);
  if (found.has_reservations)
    unit.authorship.note_other_initiator(
        "reservations are in use, so another initiator may have written since");
  learn_modes(found);
  services_.upkeep.show_format(*path_,
                               {scsi::format_from_capacity(found), command_.end.frame, command_.name});
}

void ControlTask::learn_modes(const scsi::Discovery& found) {
  units::LogicalUnit& unit = *path_->unit;
  unit.control.learn(found);
  if (const auto page = scsi::BlockProtection::from(found)) {
    path_->tape.show(*page, command_.end.frame);
    services_.paths.set_kind(unit, DeviceKind::tape, false);
  }
  // A disk's MODE SENSE may show the old length or the selected one, so it adds nothing; nor does a 0.
  const auto length = found.find(FactKind::descriptor_block_length);
  if (length && (unit.info.kind == DeviceKind::tape || (is_mode_select() && *length != 0))) {
    unit.selected_block_length = length;
  }
}

void ControlTask::end_mode_select(const scsi::Discovery& found) {
  command_.shapes_format = true;
  if (const std::string problem = has_all_parameters() ? scsi::BlockProtection::problem(found) : "";
      !problem.empty()) {
    // Switches without a method harm no block, and drives differ in how strictly they take them.
    const auto blame = found.find(FactKind::lbp_method) == 0U ? plan::Violation::Blame::none
                                                              : plan::Violation::Blame::acceptance;
    judge::judge_violation({events::CommandFindingKind::illegal_protection_page,
                            "The Control Data Protection page is illegal: " + problem, blame},
                           evidence_.reply, evidence_.premises(), command_);
  }
  const bool is_known = evidence_.reply.succeeded() && has_all_parameters();
  if (!is_known && !evidence_.surely_failed()) return unit_->forget_modes();
  if (!path_->tape.page()) path_->tape = tape_before_;
  if (!is_known) return;
  learn_modes(found);
  if (!scsi::BlockProtection::problem(found).empty()) path_->tape.doubt();
  path_->changes_known.modes = ++unit_->changes.modes;
}

void ControlTask::end_format(const scsi::Discovery& found) {
  command_.shapes_format = true;
  const auto block_length = unit_->selected_block_length ? unit_->selected_block_length
                                                         : format_before_.observed.format.block_length;
  scsi::FormatRequest request;
  if (opcode_.topic == Topic::format_unit && evidence_.premises().bear_out(judge::Claim::reply)) {
    request = scsi::decode_format_request(cdb_, found, block_length);
    if (request.problem.empty())
      request.problem = scsi::unsupported_format(request.format, unit_->info.supports_pi, unit_->checks);
  }
  if (!request.problem.empty()) {
    judge::judge_violation(
        {events::CommandFindingKind::illegal_format_request, "FORMAT UNIT is illegal: " + request.problem},
        evidence_.reply, evidence_.premises(), command_);
  }
  if (!services_.upkeep.end_format_change(*unit_, evidence_, format_before_,
                                          {request.format, command_.start.frame, command_.name}))
    return;
  unit_->selected_block_length.reset();
  unit_->format_shown_by = path_->port;
  path_->changes_known.formats = ++unit_->changes.formats;
}

}  // namespace t10pi::engine
