#include "fields.h"

#include <algorithm>
#include <array>
#include <vector>

#include "report/wording.h"

namespace t10pi::plugin {
namespace {

struct Row {
  Key key;
  KeyType type;
  std::string_view name;
  std::string_view title;
};

using enum KeyType;
constexpr std::array rows = std::to_array<Row>({
    {Key::error, flag, "error", "Protection error in this frame"},
    {Key::command, decimal, "command", "Command"},
    {Key::lun, decimal, "lun", "LUN"},
    {Key::direction, text, "direction", "Direction"},
    {Key::command_in, request, "command_in", "Command in frame"},
    {Key::status_in, response, "status_in", "Status in frame"},
    {Key::first_failure_in, frame, "first_failure_in", "First failure in frame"},
    {Key::belongs_in, frame, "belongs_in", "Belongs in frame"},
    {Key::cdb, bytes, "cdb", "CDB"},
    {Key::cdb_name, text, "cdb.name", "Operation"},
    {Key::cdb_lba, decimal, "cdb.lba", "First LBA"},
    {Key::cdb_blocks, decimal, "cdb.blocks", "Blocks"},
    {Key::cdb_protect, decimal, "cdb.protect", "Protect code"},
    {Key::cdb_prinfo, hex8, "cdb.prinfo", "PRINFO"},
    {Key::cdb_transfer_length, decimal, "cdb.transfer_length", "Bytes to transfer"},
    {Key::cdb_ref_tag, hex32, "cdb.ref_tag", "Expected initial reference tag"},
    {Key::cdb_ref_tag64, hex64, "cdb.ref_tag64", "Expected initial reference tag"},
    {Key::cdb_app_tag, hex16, "cdb.app_tag", "Expected application tag"},
    {Key::cdb_app_tag_mask, hex16, "cdb.app_tag_mask", "Application tag mask"},
    {Key::cdb_storage_tag, hex64, "cdb.storage_tag", "Expected storage tag"},
    {Key::unit, decimal, "unit", "Unit"},
    {Key::unit_type, decimal, "unit.type", "Protection type"},
    {Key::unit_block_length, decimal, "unit.block_length", "Block length"},
    {Key::unit_intervals_per_block, decimal, "unit.intervals_per_block", "Intervals per block"},
    {Key::unit_metadata_length, decimal, "unit.metadata_length", "Metadata length"},
    {Key::unit_guard_bits, decimal, "unit.guard_bits", "Guard bits"},
    {Key::unit_pi_first, flag, "unit.pi_first", "PI comes first in the metadata"},
    {Key::unit_storage_tag_bits, decimal, "unit.storage_tag_bits", "Storage tag bits"},
    {Key::unit_tape_method, text, "unit.tape_method", "Protection method"},
    {Key::unit_source, text, "unit.source", "Source"},
    {Key::unit_learned_in, frame, "unit.learned_in", "Learned in frame"},
    {Key::lba, decimal, "lba", "LBA"},
    {Key::interval, decimal, "interval", "Interval in the block"},
    {Key::block, decimal, "block", "Tape block"},
    {Key::block_length, decimal, "block_length", "Length without the CRC"},
    {Key::tape_method, text, "tape_method", "Method"},
    {Key::escaped, flag, "escaped", "Escaped"},
    {Key::guard, hex16, "guard", "Guard"},
    {Key::guard_expected, hex16, "guard.expected", "Calculated guard"},
    {Key::guard32, hex32, "guard32", "Guard"},
    {Key::guard32_expected, hex32, "guard32.expected", "Calculated guard"},
    {Key::guard64, hex64, "guard64", "Guard"},
    {Key::guard64_expected, hex64, "guard64.expected", "Calculated guard"},
    {Key::guard_status, check, "guard.status", "Guard status"},
    {Key::app_tag, hex16, "app_tag", "Application tag"},
    {Key::app_tag_expected, hex16, "app_tag.expected", "Expected application tag"},
    {Key::app_tag_status, check, "app_tag.status", "Application tag status"},
    {Key::ref_tag, hex32, "ref_tag", "Reference tag"},
    {Key::ref_tag_expected, hex32, "ref_tag.expected", "Expected reference tag"},
    {Key::ref_tag64, hex64, "ref_tag64", "Reference tag"},
    {Key::ref_tag64_expected, hex64, "ref_tag64.expected", "Expected reference tag"},
    {Key::ref_tag_status, check, "ref_tag.status", "Reference tag status"},
    {Key::storage_tag, hex64, "storage_tag", "Storage tag"},
    {Key::storage_tag_expected, hex64, "storage_tag.expected", "Expected storage tag"},
    {Key::storage_tag_status, check, "storage_tag.status", "Storage tag status"},
    {Key::block_crc, hex32, "block_crc", "Block CRC"},
    {Key::block_crc_expected, hex32, "block_crc.expected", "Calculated block CRC"},
    {Key::block_crc_status, check, "block_crc.status", "Block CRC status"},
    {Key::part_in, frame, "part_in", "Part in frame"},
    {Key::continues_in, frame, "continues_in", "Tuple or CRC ends in frame"},
    {Key::unverified, text, "unverified", "Unverified"},
    {Key::cause, text, "cause", "Cause"},
    {Key::cause_byte, decimal, "cause.byte", "Suspect byte"},
    {Key::cause_bit, decimal, "cause.bit", "Suspect bit"},
    {Key::cause_lba, decimal, "cause.lba", "The data belongs to LBA"},
    {Key::diagnosis, text, "diagnosis", "Diagnosis"},
    {Key::diagnosis_side, text, "diagnosis.side", "Side to suspect"},
    {Key::explanation, text, "explanation", "Explanation"},
    {Key::status, hex8, "status", "Status"},
    {Key::nvme_status, hex16, "nvme_status", "Status"},
    {Key::sense_key, hex8, "sense.key", "Sense key"},
    {Key::sense_asc, hex8, "sense.asc", "Additional sense code"},
    {Key::sense_ascq, hex8, "sense.ascq", "Additional sense code qualifier"},
    {Key::result, text, "result", "Result"},
    {Key::result_intervals, decimal, "result.intervals", "Captured whole"},
    {Key::result_escaped, decimal, "result.escaped", "Of those, escaped"},
    {Key::result_unverified, decimal, "result.unverified", "Unverified"},
    {Key::result_compared, decimal, "result.compared", "Blocks without PI compared with their writes"},
    {Key::command_finding, text, "command_finding", "Command finding"},
    {Key::command_finding_lba, decimal, "command_finding.lba", "LBA or tape block"},
    {Key::command_finding_sense_lba, decimal, "command_finding.sense_lba", "Failing LBA in the sense data"},
    {Key::command_finding_write_in, frame, "command_finding.write_in", "Contradicts the write in frame"},
    {Key::warning, text, "warning", "Warning"},
});

constexpr auto first_fact = static_cast<std::size_t>(Key::first_fact);
static_assert(rows.size() == first_fact && std::ranges::is_sorted(rows, {}, &Row::key));

constexpr std::size_t field_count = static_cast<std::size_t>(events::Field::storage_tag) + 1;
constexpr auto first_mismatch = static_cast<std::size_t>(Alert::first_generated);
constexpr std::size_t first_command_finding = first_mismatch + field_count;
constexpr std::size_t first_warning = first_command_finding + events::command_finding_kind_count;

std::vector<KeyInfo> list_keys() {
  std::vector<KeyInfo> keys;
  keys.reserve(rows.size() + scsi::all_fact_kinds().size());
  for (const Row& row : rows)
    keys.push_back({row.key, row.type, std::string(row.name), std::string(row.title)});
  for (const scsi::FactInfo& fact : scsi::all_fact_kinds()) {
    keys.push_back(
        {key_of(fact.kind), decimal, "discovery." + std::string(fact.name), std::string(fact.title)});
  }
  return keys;
}

std::vector<AlertInfo> list_alerts() {
  using enum AlertInfo::Group;
  std::vector<AlertInfo> alerts{
      {checksum, "not_verified", "Protected data could not be verified"},
      {sequence, "withdrawn", "Mismatches are withdrawn"},
      {undecoded, "omitted", "Too much belongs to earlier frames to show here"},
      {sequence, "revised", "Later commands revise what was shown for a command"},
  };
  for (std::size_t index = 0; index < field_count; ++index) {
    const auto field = static_cast<events::Field>(index);
    alerts.push_back({checksum, std::string(name(field)) + ".bad", "Bad " + std::string(title(field))});
  }
  for (std::size_t index = 0; index < events::command_finding_kind_count; ++index) {
    const auto kind = static_cast<events::CommandFindingKind>(index);
    alerts.push_back({protocol, std::string(name(kind)), report::capitalised(title(kind))});
  }
  for (std::size_t index = 0; index < warning_kind_count; ++index) {
    const std::string_view kind = name(static_cast<WarningKind>(index));
    alerts.push_back({sequence, "warning." + std::string(kind), report::capitalised(spaced(kind))});
  }
  return alerts;
}

}  // namespace

std::span<const KeyInfo> all_keys() {
  static const std::vector<KeyInfo> keys = list_keys();
  return keys;
}

std::span<const AlertInfo> all_alerts() {
  static const std::vector<AlertInfo> alerts = list_alerts();
  return alerts;
}

Key key_of(scsi::FactKind kind) { return static_cast<Key>(first_fact + static_cast<std::size_t>(kind)); }

Alert alert_of(events::Field field) {
  return static_cast<Alert>(first_mismatch + static_cast<std::size_t>(field));
}

Alert alert_of(events::CommandFindingKind kind) {
  return static_cast<Alert>(first_command_finding + static_cast<std::size_t>(kind));
}

Alert alert_of(WarningKind kind) {
  return static_cast<Alert>(first_warning + static_cast<std::size_t>(kind));
}

std::string spaced(std::string_view name) {
  std::string words(name);
  std::ranges::replace(words, '_', ' ');
  return words;
}

}  // namespace t10pi::plugin
