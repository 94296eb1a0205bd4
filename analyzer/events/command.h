#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/range_set.h"
#include "events/finding.h"
#include "events/unit.h"
#include "scsi/sense.h"

namespace t10pi::events {

// The worst thing about a command, from least to most.
enum class Result : std::uint8_t { no_pi, good, unverified, note, warning, error };

// What a command does to stored blocks if it succeeds. With `unknown` it may change any.
enum class Effect : std::uint8_t { none, read, verify, write, unmap, format, unknown };

enum class UnverifiedReason : std::uint8_t {
  capture_gap,
  snap_length,
  no_status,  // The capture ends first, or holds one direction.
  unknown_format,
  length_mismatch,
  unknown_tape_method,
  possibly_truncated,
  limit_reached,
  failed_read,
  surplus_data,
  unsupported_command,
  not_formatted,
};
inline constexpr std::size_t unverified_reason_count = 12;

// Consecutive intervals that the command moved, but that could not be checked.
struct UnverifiedRun {
  Direction direction = Direction::read;
  UnverifiedReason reason = UnverifiedReason::capture_gap;
  std::uint64_t first_index = 0;  // In the command's buffer, as in Finding::index.
  std::uint64_t count = 0;
  Range bytes;  // Where they lie in the buffer; all of it if the layout is not known.

  bool operator==(const UnverifiedRun&) const = default;
};

// The tag fields of a 32-byte CDB, or of an NVMe command.
struct CdbTags {
  std::uint64_t initial_ref_tag = 0;
  std::uint16_t app_tag = 0;
  std::uint16_t app_tag_mask = 0;
  std::optional<std::uint64_t> storage_tag;

  bool operator==(const CdbTags&) const = default;
};

// The plugin keeps one for every command, so small fields stand together.
struct Command {
  // Known from the start.
  CommandNumber number = 0;
  DeviceId device = 0;
  std::uint64_t nexus = 0;  // As in WirePiece.
  Lun lun;
  Moment start;
  Place cdb_place;                    // Its first 16 bytes; of length 0 if they span frames.
  std::string_view name;              // "READ (32)"; static storage.
  std::uint64_t transfer_length = 0;  // As the transport announced it, PI included.
  std::optional<pi::Lba> lba;         // On tape, the ordinal of its first protected block, known at the end.
  std::optional<std::uint64_t> blocks;
  std::uint32_t tag = 0;  // These two as in transport::CommandStart.
  std::optional<std::uint32_t> sequence;
  std::array<std::uint8_t, 64> cdb_bytes{};
  std::uint8_t cdb_length = 0;         // A CDB is cut at 32 bytes; an NVMe command has 64.
  std::optional<Direction> direction;  // Of its data, if any; `write` for a bidirectional command.
  transport::Protocol transport = transport::Protocol::iscsi;
  bool tape = false;
  Effect effect = Effect::none;
  std::optional<std::uint8_t> protect;  // SCSI.
  std::optional<std::uint8_t> prinfo;   // NVMe.
  std::optional<CdbTags> tags;

  // Known at the start where the format is, else by the end.
  std::optional<UnitId> unit;
  std::optional<std::uint64_t> first_ref_tag;  // As expected, where reference tags are compared.

  // Known at the end.
  Moment end;  // Its status, or else the last that was seen of it.
  std::optional<scsi::Sense> sense;
  std::optional<std::uint16_t> status;  // As in transport::Status. Empty if aborted or not captured.
  Result result = Result::no_pi;
  bool aborted = false;
  bool data_in_doubt = false;    // Its data and status may be another command's.
  bool refused_for_pi = false;   // The device failed it for a protection check.
  bool was_refused = false;      // The device did not even begin.
  bool moved_bare_data = false;  // It read or wrote without protection.
  bool shapes_format = false;    // It tells, changes or was evidence for its device's format or settings.
  std::uint64_t intervals = 0;   // Captured whole, escaped ones included.
  std::uint64_t escaped = 0;
  std::uint64_t unverified = 0;
  std::uint64_t compared = 0;  // Blocks without PI that were held against their last write.
  std::vector<UnverifiedRun> unverified_runs;
  std::vector<Range> extents;  // The LBAs that it writes, where `lba` and `blocks` do not tell.
  std::vector<Range>
      erased;  // LBAs that it may have changed without carrying them, as UNMAP or a format does.
  std::vector<Finding> findings;  // In buffer order.
  std::vector<CommandFinding> command_findings;
  std::vector<Diagnosis> diagnoses;      // Weightiest first.
  std::uint64_t unlisted_findings = 0;   // Past limits::findings_per_command; counted in Totals all the same.
  std::uint64_t unlisted_errors = 0;     // Of those; the rest are notes.
  std::vector<CommandNumber> relies_on;  // Other commands that its findings or causes cite.

  void add_unverified(const UnverifiedRun& run) {
    if (run.count == 0) return;
    unverified += run.count;
    unverified_runs.push_back(run);
  }

  [[nodiscard]] Bytes cdb() const { return Bytes(cdb_bytes).first(cdb_length); }
  [[nodiscard]] bool is_nvme() const { return transport::is_nvme(transport); }
  [[nodiscard]] std::string unit_name() const { return events::unit_name(lun, transport); }
  // The sense data, unless it is about an earlier command.
  [[nodiscard]] const scsi::Sense* own_sense() const { return sense && !sense->deferred ? &*sense : nullptr; }
  [[nodiscard]] std::string status_text() const;  // "GOOD", "CHECK CONDITION", "aborted", "no status"
  // The diagnoses and the distinct messages of the command findings; empty if nothing is wrong.
  [[nodiscard]] std::vector<std::string> explanation() const;

  bool operator==(const Command&) const = default;
};

std::string_view name(Result result);
std::string_view name(UnverifiedReason reason);
std::string_view title(UnverifiedReason reason);   // "lost from the capture"
std::string_view advice(UnverifiedReason reason);  // How to capture better, as a sentence.
// "PI is sent; the guard is checked", for a protect code from 0 to 7.
std::string_view protect_meaning(std::uint8_t protect);
// "PI is sent; checked: guard, reference tag", for NVMe's PRINFO.
std::string prinfo_meaning(std::uint8_t prinfo);

}  // namespace t10pi::events
