#include "describe_command.h"

#include "report/wording.h"

namespace t10pi::plugin {
namespace {

using events::Severity;

std::string_view noun(bool tape) { return tape ? "block" : "interval"; }

void describe_tags(Node cdb, const events::Command& command, const events::Unit* unit) {
  const std::optional<std::uint64_t> ref_tag =
      command.tags ? command.tags->initial_ref_tag : command.first_ref_tag;
  if (!ref_tag) return;
  const bool wide = *ref_tag > UINT32_MAX || (unit != nullptr && unit->format().tuple().ref_tag_bits() > 32);
  const Node first = cdb.derived(wide ? Key::cdb_ref_tag64 : Key::cdb_ref_tag, *ref_tag);
  if (!command.tags) return;
  first.plain();
  cdb.wire(Key::cdb_app_tag, command.tags->app_tag, {});
  cdb.wire(Key::cdb_app_tag_mask, command.tags->app_tag_mask, {});
  if (command.tags->storage_tag) cdb.wire(Key::cdb_storage_tag, *command.tags->storage_tag, {});
}

void describe_cdb(Node parent, const events::Command& command, const events::Unit* unit, FrameNumber frame) {
  const Place place = command.cdb_place;
  const Highlight bytes = place.frame == frame ? Highlight{place.offset, place.length} : Highlight{};
  const Node cdb = parent.wire(Key::cdb, std::string(command.cdb().begin(), command.cdb().end()), bytes);
  cdb.label("{}: {}", command.is_nvme() ? "NVMe command" : "CDB", command.name);
  cdb.wire(Key::cdb_name, command.name, bytes);
  if (command.protect) {
    cdb.label(", protect code {}", *command.protect);
    cdb.wire(Key::cdb_protect, *command.protect, bytes)
        .remark(" ({})", events::protect_meaning(*command.protect));
  }
  if (command.prinfo) {
    cdb.wire(Key::cdb_prinfo, *command.prinfo, bytes)
        .remark(" ({})", events::prinfo_meaning(*command.prinfo));
  }
  if (command.lba && !command.tape) cdb.wire(Key::cdb_lba, command.lba->value, bytes);
  if (command.blocks) cdb.wire(Key::cdb_blocks, *command.blocks, bytes);
  cdb.derived(Key::cdb_transfer_length, command.transfer_length);
  describe_tags(cdb, command, unit);
}

void describe_unit(Node parent, const events::Unit& unit) {
  const Node node = parent.derived(Key::unit, unit.id);
  if (node.labelled()) node.label("Format: {}", unit.format_text());
  if (unit.type) node.derived(Key::unit_type, static_cast<std::uint64_t>(*unit.type));
  if (unit.block_length) node.derived(Key::unit_block_length, *unit.block_length);
  if (unit.intervals_per_block) node.derived(Key::unit_intervals_per_block, *unit.intervals_per_block);
  if (unit.metadata_length) node.derived(Key::unit_metadata_length, *unit.metadata_length);
  if (unit.guard_bits) node.derived(Key::unit_guard_bits, *unit.guard_bits);
  if (unit.pi_first.value_or(false)) node.derived(Key::unit_pi_first, 1);
  if (unit.storage_tag_bits) node.derived(Key::unit_storage_tag_bits, *unit.storage_tag_bits);
  if (unit.tape_method) node.derived(Key::unit_tape_method, name(*unit.tape_method));
  const Node source = node.derived(Key::unit_source, name(unit.source));
  if (!unit.basis.empty()) source.remark(", from {}", unit.basis);
  node.link(Key::unit_learned_in, unit.learned_in);
}

void describe_status(Node parent, const events::Command& command) {
  const Key key = command.is_nvme() ? Key::nvme_status : Key::status;
  const Node status = command.status ? parent.wire(key, *command.status, {}) : parent.heading();
  if (status.labelled()) status.label("Status: {}", report::outcome_text(command));
  if (!command.sense) return;
  status.wire(Key::sense_key, command.sense->key, {});
  status.wire(Key::sense_asc, command.sense->asc, {});
  status.wire(Key::sense_ascq, command.sense->ascq, {});
}

}  // namespace

Node describe_heading(Node root, const events::Command& command, FrameNumber frame) {
  const Node node = root.derived(Key::command, command.number).plain();
  if (node.labelled()) {
    const std::string extent = report::extent_text(command);
    node.label("Command {}: {}{}{}", command.number, command.name, extent.empty() ? "" : ", ", extent);
  }
  const Node lun = node.derived(Key::lun, command.lun.number());
  if (command.is_nvme()) lun.label("Namespace: {}", command.lun.number());
  if (command.start.frame != frame) node.link(Key::command_in, command.start.frame);
  return node;
}

void describe_start(Node parent, const CommandRecord& record, const events::Unit* unit, FrameNumber frame) {
  describe_cdb(parent, record.command, unit, frame);
  if (unit != nullptr) describe_unit(parent, *unit);
  parent.link(Key::first_failure_in, record.first_failure);
  if (record.command.status) parent.link(Key::status_in, record.command.end.frame);
}

Node describe_fact(Node parent, const scsi::Fact& fact, Highlight highlight) {
  const Node node = parent.wire(key_of(fact.kind), fact.value, highlight);
  const std::string meaning = scsi::meaning(fact.kind, fact.value);
  return meaning.empty() ? node : node.remark(" ({})", meaning);
}

void describe_unverified(Node parent, const events::UnverifiedRun& run, bool tape, Highlight highlight) {
  const Node node = parent.wire(Key::unverified, name(run.reason), highlight);
  node.label("Unverified: {} ({} from number {} of the command)", title(run.reason),
             report::counted(run.count, noun(tape)), run.first_index);
  node.paragraph(Key::explanation, advice(run.reason));
}

Node describe_end(Node parent, const CommandRecord& record) {
  const events::Command& command = record.command;
  describe_status(parent, command);

  const Node result = parent.derived(Key::result, name(command.result));
  if (command.intervals + command.unverified != 0) {
    result.remark(" ({} checked)", report::counted(command.intervals - command.escaped, noun(command.tape)));
  }
  result.derived(Key::result_intervals, command.intervals);
  result.derived(Key::result_escaped, command.escaped);
  const Node unverified = result.derived(Key::result_unverified, command.unverified);
  if (command.compared != 0) result.derived(Key::result_compared, command.compared);
  if (!command.unverified_runs.empty()) {
    unverified.alert(Alert::not_verified, Severity::note,
                     fmt::format("{} of command {} unverified: {}",
                                 report::counted(command.unverified, noun(command.tape)), command.number,
                                 title(command.unverified_runs.front().reason)),
                     "unverified");
  }
  for (const events::UnverifiedRun& run : command.unverified_runs) {
    describe_unverified(unverified, run, command.tape, {});
  }
  if (record.withdrawn != 0) {
    result.alert(Alert::withdrawn, Severity::note,
                 fmt::format("Frames were lost or the read failed, so the data may not be command {}'s; any "
                             "mismatches shown for it do not count",
                             command.number));
  }
  if (command.start.frame != command.end.frame) parent.link(Key::first_failure_in, record.first_failure);
  return result;
}

Node describe_revision(Node parent, const events::Command& command) {
  const Node node = parent.heading().label("Revised result: {}", name(command.result));
  node.alert(Alert::revised, Severity::note,
             fmt::format("Later commands revise command {}: these causes and command findings replace those "
                         "shown before",
                         command.number),
             "revised");
  return node;
}

void describe_diagnoses(Node parent, const events::Command& command) {
  for (const events::Diagnosis& diagnosis : command.diagnoses) {
    const Node node = parent.derived(Key::diagnosis, name(diagnosis.cause)).plain();
    node.label("Diagnosis: {}", info(diagnosis.cause).title);
    node.paragraph(Key::explanation, diagnosis.text());
    node.derived(Key::diagnosis_side, name(diagnosis.side));
  }
}

Node describe_command_finding(Node parent, const events::Command& command,
                              const events::CommandFinding& finding) {
  const std::string where =
      finding.lba ? fmt::format(", {} {}", command.tape ? "tape block" : "LBA", finding.lba->value) : "";
  const std::string message =
      fmt::format("{} (command {}{})", report::capitalised(title(finding.kind)), command.number, where);
  const Node node = parent.wire(Key::command_finding, name(finding.kind), {}).label("{}", message);
  node.paragraph(Key::explanation, finding.message);
  if (finding.lba) node.derived(Key::command_finding_lba, finding.lba->value);
  if (finding.sense_lba) node.derived(Key::command_finding_sense_lba, finding.sense_lba->value);
  node.link(Key::command_finding_write_in, finding.related_frame);
  node.alert(alert_of(finding.kind), finding.severity, message, spaced(name(finding.kind)));
  return node;
}

Node describe_warning(Node root, const Warning& warning) {
  const std::string words = spaced(name(warning.kind));
  const Node node = root.wire(Key::warning, name(warning.kind), {}).label("Warning: {}", words);
  node.paragraph(Key::explanation, warning.message);
  node.alert(alert_of(warning.kind), Severity::warning, warning.message, words);
  return node;
}

}  // namespace t10pi::plugin
