#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "base/warning.h"
#include "events/finding.h"
#include "scsi/fact.h"

// The display-filter names. Users' filters depend on them: add to them, but never rename one.
namespace t10pi::plugin {

enum class Key : std::uint16_t {
  error,
  command,
  lun,
  direction,
  command_in,
  status_in,
  first_failure_in,
  belongs_in,
  cdb,
  cdb_name,
  cdb_lba,
  cdb_blocks,
  cdb_protect,
  cdb_prinfo,
  cdb_transfer_length,
  cdb_ref_tag,
  cdb_ref_tag64,
  cdb_app_tag,
  cdb_app_tag_mask,
  cdb_storage_tag,
  unit,
  unit_type,
  unit_block_length,
  unit_intervals_per_block,
  unit_metadata_length,
  unit_guard_bits,
  unit_pi_first,
  unit_storage_tag_bits,
  unit_tape_method,
  unit_source,
  unit_learned_in,
  // From here to `continues_in`, what an interval without a finding can have.
  lba,
  interval,
  block,
  block_length,
  tape_method,
  escaped,
  guard,
  guard_expected,
  guard32,
  guard32_expected,
  guard64,
  guard64_expected,
  guard_status,
  app_tag,
  app_tag_expected,
  app_tag_status,
  ref_tag,
  ref_tag_expected,
  ref_tag64,
  ref_tag64_expected,
  ref_tag_status,
  storage_tag,
  storage_tag_expected,
  storage_tag_status,
  block_crc,
  block_crc_expected,
  block_crc_status,
  part_in,
  continues_in,
  unverified,
  cause,
  cause_byte,
  cause_bit,
  cause_lba,
  diagnosis,
  diagnosis_side,
  explanation,
  status,
  nvme_status,
  sense_key,
  sense_asc,
  sense_ascq,
  result,
  result_intervals,
  result_escaped,
  result_unverified,
  result_compared,
  command_finding,
  command_finding_lba,
  command_finding_sense_lba,
  command_finding_write_in,
  warning,
  first_fact,  // One for each scsi::FactKind follows.
};

enum class KeyType : std::uint8_t {
  flag,
  decimal,
  hex8,
  hex16,
  hex32,
  hex64,
  check,
  text,
  bytes,
  frame,
  request,
  response
};

// The values of a KeyType::check, as in Wireshark's own checksum fields.
enum class Check : std::uint8_t { bad, good, unverified };

struct KeyInfo {
  Key key;
  KeyType type;
  std::string name;  // After "t10pi."
  std::string title;
};

std::span<const KeyInfo> all_keys();  // Indexed by Key.
Key key_of(scsi::FactKind kind);

// An expert item, whatever its severity.
enum class Alert : std::uint16_t {
  not_verified,
  withdrawn,
  omitted,
  revised,
  first_generated,  // One for each events::Field, command finding and warning follows.
};

struct AlertInfo {
  enum class Group : std::uint8_t { checksum, protocol, sequence, undecoded };

  Group group;
  std::string name;
  std::string title;
};

std::span<const AlertInfo> all_alerts();  // Indexed by Alert.
Alert alert_of(events::Field field);
Alert alert_of(events::CommandFindingKind kind);
Alert alert_of(WarningKind kind);

// "capture gap" for "capture_gap".
std::string spaced(std::string_view name);

}  // namespace t10pi::plugin
