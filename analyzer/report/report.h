#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/warning.h"
#include "causes/patterns.h"
#include "events/command.h"
#include "events/totals.h"

namespace t10pi::report {

// What the user asks of a report.
struct Policy {
  std::uint64_t max_findings = 100000;  // For findings, and again for command findings.
  bool allow_empty = false;             // Nothing to verify is a pass.
  bool strict = false;                  // Anything unverified, or any warning, fails.
};

// From best to worst. `error` is an input that could not be read.
enum class Verdict : std::uint8_t { pass, inconclusive, fail, error };

struct Judgement {
  Verdict verdict = Verdict::inconclusive;
  std::string_view reason;  // A name for scripts, such as "no_scsi"; static storage.
  std::string summary;      // Why, as a sentence. Safe to print.
  std::string advice;       // What to do about it; may be empty.
};

// Exact counts over the commands of one unit.
struct Tally {
  std::uint64_t commands = 0;
  std::uint64_t intervals = 0;  // Escaped ones included.
  std::uint64_t escaped = 0;
  std::uint64_t unverified = 0;
  std::uint64_t errors = 0;
  std::uint64_t warnings = 0;
  std::uint64_t notes = 0;

  [[nodiscard]] std::uint64_t verified() const { return intervals - escaped; }
};

struct UnitReport {
  events::Unit unit;
  Tally tally;
};

// All the findings of one severity that share a cause, or all the command findings of one severity and kind.
struct CauseCount {
  std::string_view name;   // "bit_flip", "stale_read"
  std::string_view title;  // A few words.
  events::Severity severity = events::Severity::error;
  std::uint64_t findings = 0;
  std::uint64_t commands = 0;
  std::optional<events::Side> side;  // Where all its diagnoses agree.
  events::Command first;  // The first command that shows it, whole, even past Policy::max_findings.
};

struct WarningCount {
  WarningKind kind = WarningKind::capture_gap;
  std::uint64_t count = 0;
};

// A PI error in a host's log, and what the capture shows of it.
struct LogEvent {
  std::string_view wire;  // "bad", "good", "unverified" or "absent"
  events::CommandNumber command = 0;
  std::string subject;  // These two are safe to print.
  std::string sentence;
  std::string json_members;  // As `t10pi log` gives the event.
};

// What was found in one capture. Counts are exact; the lists stop at the limits below.
struct CaptureReport {
  static constexpr std::size_t max_units = 65536;  // And as many devices.
  static constexpr std::size_t max_warnings_per_kind = 100;

  std::vector<std::string> files;  // Several for a joined capture. As given, so not safe to print.
  Policy policy;
  Judgement judgement;
  events::Totals totals;
  Nanoseconds first_time = 0;
  Nanoseconds last_time = 0;
  bool stopped = false;              // The user ended the run.
  bool live = false;                 // Read from a pipe, where stopping is the usual way to end.
  std::optional<std::string> error;  // Why it could not be read to its end. Not safe to print.

  std::map<events::DeviceId, events::Device> devices;
  std::map<events::UnitId, UnitReport> units;
  std::uint64_t omitted_units = 0;
  std::vector<CauseCount> causes;         // Worst severity first, then most findings.
  std::vector<causes::Pattern> patterns;  // Safe to print.
  std::vector<events::Command>
      commands;  // Those with listed findings, by number, cut down to these findings.
  std::uint64_t commands_with_findings = 0;  // Listed or not.
  std::uint64_t omitted = 0;                 // Findings and command findings that `commands` leaves out.
  std::vector<Warning> warnings;             // By frame.
  std::vector<WarningCount> warning_counts;  // By kind; only those that occurred.
  std::optional<std::vector<LogEvent>> log_events;  // With --log.

  [[nodiscard]] std::string display_name() const;  // The first file and how many follow. Safe to print.
  [[nodiscard]] const events::Device* device(events::DeviceId id) const;
  [[nodiscard]] const events::Unit* unit_of(const events::Command& command) const;
  [[nodiscard]] std::uint64_t warning_count(WarningKind kind) const;
  [[nodiscard]] std::uint64_t warning_count() const;
};

}  // namespace t10pi::report
