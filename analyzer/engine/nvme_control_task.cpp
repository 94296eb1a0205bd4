#include "engine/nvme_control_task.h"

#include <algorithm>

#include "judge/device.h"
#include "nvme/ranges.h"
#include "nvme/status.h"

namespace t10pi::engine {
namespace {

constexpr std::size_t longest_nvme_list = std::size_t{256} * 40;  // Of a Copy.

// A namespace may have several kinds of identifier, and two kinds cannot be compared.
bool is_same_kind_of_identifier(const std::string& one, const std::string& other) {
  return one.size() == other.size() && one.compare(0, 4, other, 0, 4) == 0;
}

events::Effect effect_of(const nvme::Opcode& opcode) {
  switch (opcode.topic) {
    case nvme::Topic::dataset_management: return events::Effect::unmap;
    case nvme::Topic::copy: return events::Effect::write;
    case nvme::Topic::format:
    case nvme::Topic::sanitize: return events::Effect::format;
    default: return opcode.reach == nvme::Reach::nothing ? events::Effect::none : events::Effect::unknown;
  }
}

}  // namespace

NvmeControlTask::NvmeControlTask(const Opening& opening, const ControlTask::Services& services,
                                 NvmeNamespaces& namespaces, const nvme::Entry& entry,
                                 const nvme::Opcode& opcode)
    : CommandTask(opening),
      services_(services),
      namespaces_(namespaces),
      nexus_(opening.start.nexus),
      entry_(entry),
      opcode_(opcode),
      scope_(NvmeScope::of(nexus_, command_.lun)) {
  command_.name = opcode.name;
  command_.effect = effect_of(opcode);
  bool erases_all = false;
  if (opcode.topic == nvme::Topic::format) {
    const nvme::FormatScope told = namespaces.format_scope(nexus_.id);
    if (told.formats_all) scope_.nsid.reset();
    erases_all = told.erases_all && entry.field(10, 11, 9) != 0;
  }
  if (opcode.topic == nvme::Topic::copy) command_.lba = {entry.lba()};
  reaches_all_contents_ = opcode.reach == nvme::Reach::all_contents || erases_all || !scope_.nsid;
}

void NvmeControlTask::begin() {
  using ledger::Ledger;
  if (opcode_.reach != nvme::Reach::nothing) {
    services_.ledger.begin(access_, unit_->space, Ledger::all_blocks,
                           reaches_all_contents_ ? Ledger::Use::write_anywhere : Ledger::Use::write,
                           connection_, command_.start.order());
  }
  if (changes_format()) begin_format();
  if (opcode_.topic == nvme::Topic::reservation)
    unit_->authorship.note_other_initiator("reservations are in use, so another host may have written since");
  CommandTask::begin();
}

void NvmeControlTask::take_data(Direction /*direction*/, std::uint64_t offset, const Chunk& chunk) {
  const bool is_wanted = opcode_.topic != nvme::Topic::none && opcode_.topic != nvme::Topic::connect;
  if (!is_wanted || offset != data_.size() || offset >= longest_nvme_list) return;
  if (memory_.exhausted()) return note_limit();
  const Bytes part = chunk.bytes.first(std::min(chunk.size(), longest_nvme_list - offset));
  data_.insert(data_.end(), part.begin(), part.end());
  memory_.grow(2 * part.size());
}

void NvmeControlTask::note_completion(Bytes completion) {
  announces_change_ =
      opcode_.topic == nvme::Topic::async_event && nvme::announces_namespace_change(completion);
}

void NvmeControlTask::end(std::unique_ptr<CommandTask> /*self*/) {
  services_.ledger.end(access_, command_.end.order());
  forget_contents();
  if (changes_format()) {
    end_format();
  } else if (evidence_.reply.succeeded() && announces_change_) {
    namespaces_.note_change(scope_, command_.end);
  } else if (evidence_.reply.succeeded() && opcode_.topic == nvme::Topic::identify &&
             evidence_.premises().bear_out(judge::Claim::reply)) {
    learn();
  }
  judge::judge_device(evidence_.reply, {.reads_medium = true}, evidence_.premises(), command_);
  report_damage();
  reporter_.report(command_);
}

void NvmeControlTask::begin_format() {
  command_.shapes_format = true;
  selection_before_ = std::exchange(own_namespace().selection, std::nullopt);
  format_before_ = services_.upkeep.begin_format_change(*unit_);
  tell_other_paths(command_.start);
}

void NvmeControlTask::end_format() {
  const bool is_sure = evidence_.premises().bear_out(judge::Claim::reply);
  // One that fails part way leaves the namespace in no known format.
  if (!was_refused() && !(is_sure && evidence_.reply.succeeded())) {
    if (evidence_.reply.has_status()) namespaces_.note_change(scope_, command_.end);
    return;
  }
  NvmeNamespace& space = namespaces_.bring_up_to_date(*unit_, nexus_, command_.lun);
  space.selection = selection_before_;
  const bool selects = opcode_.topic == nvme::Topic::format && names_a_namespace();
  if (!was_refused()) space.selection = selects ? nvme::decode_format_nvm(entry_) : std::nullopt;
  services_.upkeep.end_format_change(*unit_, evidence_, format_before_,
                                     {space.format(), command_.start.frame, command_.name});
  if (!was_refused()) tell_other_paths(command_.end);
}

void NvmeControlTask::tell_other_paths(Moment when) {
  namespaces_.of(*unit_).changes_heeded = namespaces_.note_change(scope_, when);
  unit_->format_changed_at = std::max(unit_->format_changed_at, when.order());
}

void NvmeControlTask::forget_contents() {
  if (opcode_.reach == nvme::Reach::nothing || was_refused()) return;
  if (reaches_all_contents_) services_.ledger.forget_everything();
  std::optional<std::vector<Range>> ranges;
  if (evidence_.premises().bear_out(judge::Claim::reply)) {
    if (opcode_.topic == nvme::Topic::dataset_management) ranges = nvme::deallocated_ranges(entry_, data_);
    if (const auto copied =
            opcode_.topic == nvme::Topic::copy ? nvme::copy_destination(entry_, data_) : std::nullopt) {
      ranges = {*copied};
      command_.blocks = copied->size();
    }
  }
  command_.erased = std::move(ranges).value_or(std::vector{ledger::Ledger::all_blocks});
  services_.upkeep.forget_erased(*unit_, command_);
  for (const Range lbas : command_.erased)
    services_.paths.writers().note(unit_, command_.nexus, lbas, command_.end);
}

void NvmeControlTask::learn() {
  const nvme::Structure structure = nvme::structure_asked_for(entry_);
  if (structure == nvme::Structure::controller) {
    if (const auto scope = nvme::decode_format_scope(data_)) namespaces_.note_format_scope(nexus_.id, *scope);
    return;
  }
  if (!names_a_namespace()) return;
  namespaces_.bring_up_to_date(*path_->unit, nexus_, command_.lun);
  // A reply that crossed a change of format may show either side of it.
  if (command_.start.order() < path_->unit->format_changed_at) return;
  const pi::Format before = path_->unit->disk.observed().format;

  if (structure == nvme::Structure::descriptors) {
    const nvme::Descriptors descriptors = nvme::decode_descriptors(data_);
    identify(descriptors.identifier);
    own_namespace().has_blocks = descriptors.has_blocks;
    if (!descriptors.has_blocks) services_.paths.set_kind(*path_->unit, events::DeviceKind::other, true);
  } else if (structure == nvme::Structure::nvm_name_space) {
    const auto& told = own_namespace().pi_formats = nvme::decode_nvm_namespace(data_);
    if (told) path_->unit->storage_tag_mask = told->storage_tag_mask;
  } else if (auto told =
                 structure == nvme::Structure::name_space ? nvme::decode_namespace(data_) : std::nullopt) {
    // Within a subsystem, the NSID alone names a namespace that hosts share.
    identify(told->identifier.empty() && nexus_.named ? nexus_.target + "/" + command_.lun.text()
                                                      : told->identifier);
    NvmeNamespace& space = own_namespace();
    if (space.selection && space.selection != told->selection)
      namespaces_.distrust(*path_->unit, command_.start);
    space.selection = told->selection;
    space.lba_formats = std::move(told->formats);
    services_.paths.set_kind(*path_->unit, events::DeviceKind::disk, true);
  } else {
    return;
  }
  services_.upkeep.show_format(*path_->unit, {own_namespace().format(), command_.end.frame, command_.name});
  // nvme-cli asks again before each command, and a reply that adds nothing is not needed in an extract.
  command_.shapes_format |=
      structure != nvme::Structure::name_space || path_->unit->disk.observed().format != before;
}

void NvmeControlTask::identify(const std::string& identifier) {
  const std::string& known = path_->unit->info.identifier;
  if (identifier.empty() || identifier == known ||
      !(known.empty() || is_same_kind_of_identifier(known, identifier)))
    return;
  services_.paths.identify(*path_, command_.nexus, identifier);
  command_.shapes_format = true;
}

}  // namespace t10pi::engine
