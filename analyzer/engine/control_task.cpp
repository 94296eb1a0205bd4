#include "engine/control_task.h"

#include <algorithm>

#include "engine/attention.h"
#include "engine/verdicts.h"
#include "engine/violations.h"
#include "scsi/parameter_list.h"

namespace t10pi::engine {
namespace {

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

ControlTask::ControlTask(Workspace& work, const transport::CommandStart& start, const scsi::Cdb& cdb,
                         std::shared_ptr<Path> path, const scsi::Opcode& opcode)
    : CommandTask(work, start, cdb, std::move(path)), opcode_(opcode) {
  command_.name = opcode.name;
  command_.tape = device_->info.kind == DeviceKind::tape;
  if (command_.tape && opcode_.reach != scsi::Reach::any_unit) opcode_.reach = scsi::Reach::nothing;
}

bool ControlTask::is_mode_select() const {
  return opcode_.topic == Topic::mode_select_6 || opcode_.topic == Topic::mode_select_10;
}

bool ControlTask::changes_format() const {
  return opcode_.topic == Topic::format_unit || opcode_.reach == scsi::Reach::unit_and_format;
}

bool ControlTask::has_all_parameters() const {
  return is_trusted() && data_.size() >= moved(Direction::write);
}

// A target that leaves out the residual makes a short reply look as if frames were lost.
bool ControlTask::reply_is_trusted() const {
  return is_trusted() || (!is_damaged(Direction::read, {0, data_.size()}) &&
                          scsi::states_its_own_length(opcode_.topic, command_.cdb_bytes, data_));
}

void ControlTask::begin() {
  if (opcode_.reach != scsi::Reach::nothing) {
    const auto use =
        opcode_.reach == scsi::Reach::any_unit ? Ledger::Use::write_anywhere : Ledger::Use::write;
    work_.ledger.begin(access_, device_->space, Ledger::all_blocks, use, connection_, command_.start.frame);
  }
  if (changes_format()) {
    work_.held.release(*device_);
    format_before_ = device_->observed;
    inference_before_ = device_->inference;
    device_->forget_format();
  }
  if (is_mode_select()) {
    path_before_ = *path_;
    path_->set_protection(std::nullopt, 0);
  }
  CommandTask::begin();
  if (!work_.options.details) return;
  for (const scsi::Fact& fact : scsi::decode_discovery(opcode_.topic, command_.cdb_bytes, {}).facts) {
    const Place& cdb = command_.cdb_place;
    work_.sink.on_fact(command_, fact, cdb.length != 0 ? Place{cdb.frame, cdb.offset + 1, 1} : cdb);
  }
}

void ControlTask::take_data(Direction /*direction*/, std::uint64_t offset, const Chunk& chunk) {
  if (opcode_.topic == Topic::none || offset != data_.size() || offset >= longest_parameters) return;
  if (memory_.exhausted()) return note_limit();
  const Chunk part = chunk.first(std::min(chunk.size(), longest_parameters - offset));
  data_.insert(data_.end(), part.bytes.begin(), part.bytes.end());
  memory_.grow(2 * part.size());
  if (work_.options.details && offset < longest_with_facts) emit_facts(offset, part);
}

void ControlTask::emit_facts(std::uint64_t offset, const Chunk& chunk) {
  for (const scsi::Fact& fact : scsi::decode_discovery(opcode_.topic, command_.cdb_bytes, data_).facts) {
    const Range here = Range{fact.offset, fact.offset + fact.size}.overlap({offset, offset + chunk.size()});
    if (!here.empty())
      work_.sink.on_fact(command_, fact, chunk.after(here.begin - offset).first(here.size()).place());
  }
}

void ControlTask::end(std::unique_ptr<CommandTask> /*self*/) {
  work_.ledger.end(access_, command_.end.frame);
  forget_contents();
  const scsi::Discovery found = scsi::decode_discovery(opcode_.topic, command_.cdb_bytes, data_);
  if (changes_format()) {
    end_format(found);
  } else if (is_mode_select()) {
    end_mode_select(found);
  } else if (succeeded(command_) && reply_is_trusted() && !found.empty()) {
    learn(found);
  } else if (opcode_.topic == Topic::request_sense && succeeded(command_)) {
    heed_polled_sense();
  }
  add_verdict(command_, {});
  publish();
}

void ControlTask::heed_polled_sense() {
  const auto sense = scsi::parse_sense(data_);
  if (!sense) return;
  command_.shapes_format = bears_on_state(*sense);
  heed_sense(work_, *path_, *sense);
}

void ControlTask::forget_contents() {
  if (opcode_.reach == scsi::Reach::nothing || (is_trusted() && was_refused(command_))) return;
  const bool has_list = opcode_.topic == Topic::unmap && has_all_parameters();
  if (opcode_.reach == scsi::Reach::any_unit) {
    work_.ledger.forget_everything();
  } else if (const auto ranges = has_list ? scsi::parse_unmap_list(data_) : std::nullopt) {
    for (const scsi::BlockRange& range : *ranges)
      work_.ledger.forget(*device_->space, scsi::lba_range(range.lba, range.blocks));
  } else {
    work_.ledger.forget(*device_->space, Ledger::all_blocks);
  }
}

void ControlTask::learn(const scsi::Discovery& found) {
  command_.shapes_format = true;
  if (!found.identifier.empty()) work_.devices.identify(*path_, command_.nexus, found.identifier);
  DeviceState& device = *path_->device;
  const bool is_standard_inquiry = !bit(command_.cdb_bytes[1], 0);
  if (const auto type = found.find(FactKind::device_type))
    work_.devices.set_kind(device, kind_of(*type), is_standard_inquiry);
  if (const auto protect = found.find(FactKind::protect);
      protect && device.info.supports_pi != (*protect != 0)) {
    device.info.supports_pi = *protect != 0;
    work_.devices.announce(device);
  }
  device.checks.learn(found);
  learn_modes(found);

  const scsi::Format format = scsi::format_from_capacity(found);
  if (format.empty()) return;
  if (format.contradicts(device.observed.format.or_else(device.inference.format()))) {
    work_.held.release(device);
    work_.ledger.forget(*device.space, Ledger::all_blocks);
  }
  device.observe_format({format, command_.end.frame, command_.name});
  if (format.type) work_.held.release(device);
}

void ControlTask::learn_modes(const scsi::Discovery& found) {
  DeviceState& device = *path_->device;
  device.control.learn(found);
  if (const auto page = scsi::BlockProtection::from(found)) {
    path_->set_protection(page, command_.end.frame);
    work_.devices.set_kind(device, DeviceKind::tape, false);
  }
  // A disk's MODE SENSE may show the old length or the selected one, so it adds nothing; nor does a 0.
  const auto length = found.find(FactKind::descriptor_block_length);
  if (length && (device.info.kind == DeviceKind::tape || (is_mode_select() && *length != 0))) {
    device.selected_block_length = length;
  }
}

void ControlTask::end_mode_select(const scsi::Discovery& found) {
  command_.shapes_format = true;
  const bool is_known = succeeded(command_) && has_all_parameters();
  if (!is_known && !failed()) {
    device_->control = {};
    device_->selected_block_length.reset();
    return;
  }
  if (!path_->protection) {
    path_->protection = path_before_->protection;
    path_->protection_shown_in = path_before_->protection_shown_in;
    path_->tape_evidence = path_before_->tape_evidence;
  }
  if (!is_known) return;
  learn_modes(found);
  path_->mode_changes_known = ++device_->mode_changes;
}

void ControlTask::end_format(const scsi::Discovery& found) {
  command_.shapes_format = true;
  const auto block_length =
      device_->selected_block_length ? device_->selected_block_length : format_before_.format.block_length;
  scsi::FormatRequest request;
  if (opcode_.topic == Topic::format_unit && is_trusted()) {
    request = scsi::decode_format_request(command_.cdb_bytes, found, block_length);
  }
  if (!request.problem.empty()) {
    add_violation(command_,
                  {CommandFindingKind::illegal_format_request, "FORMAT UNIT is illegal: " + request.problem},
                  true);
  }
  if (!failed() && !succeeded(command_)) return;

  work_.held.release(*device_);
  device_->forget_format();
  if (failed()) {
    device_->observed = format_before_;
    device_->inference = inference_before_;
    return;
  }
  device_->observed = {request.format, command_.start.frame, command_.name};
  device_->selected_block_length.reset();
  path_->format_changes_known = ++device_->format_changes;
}

}  // namespace t10pi::engine
