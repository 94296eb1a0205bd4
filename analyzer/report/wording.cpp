#include "report/wording.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "report/safe_text.h"

namespace t10pi::report {

std::string grouped(std::uint64_t number) {
  std::string text = std::to_string(number);
  for (std::size_t at = text.size(); at > 3;) text.insert(at -= 3, 1, ',');
  return text;
}

std::string counted(std::uint64_t number, std::string_view noun) {
  return fmt::format("{} {}{}", grouped(number), noun, number == 1 ? "" : "s");
}

std::string capitalised(std::string_view phrase) {
  std::string text(phrase);
  if (!text.empty() && text[0] >= 'a' && text[0] <= 'z') text[0] = static_cast<char>(text[0] - 'a' + 'A');
  return text;
}

double seconds_between(Nanoseconds start, Nanoseconds end) {
  // A damaged file can hold any two times, and their difference need not fit.
  const auto distance = [](Nanoseconds low, Nanoseconds high) {
    return static_cast<double>(static_cast<std::uint64_t>(high) - static_cast<std::uint64_t>(low)) / 1e9;
  };
  return start <= end ? distance(start, end) : -distance(end, start);
}

std::string duration_text(Nanoseconds duration) { return duration_text(0, duration); }

std::string duration_text(Nanoseconds start, Nanoseconds end) {
  const double seconds = seconds_between(start, end);
  if (std::abs(seconds) < 1e-3) return fmt::format("{:.0f} us", seconds * 1e6);
  if (std::abs(seconds) < 1) return fmt::format("{:.2f} ms", seconds * 1e3);
  if (std::abs(seconds) < 600) return fmt::format("{:.2f} s", seconds);
  return fmt::format("{:.0f} min", seconds / 60);
}

std::string time_of_day(Nanoseconds time) {
  constexpr Nanoseconds day = Nanoseconds{86400} * 1'000'000'000;
  const Nanoseconds microseconds = (time % day + day) % day / 1000;
  const Nanoseconds seconds = microseconds / 1'000'000;
  return fmt::format("{:02}:{:02}:{:02}.{:06}", seconds / 3600, seconds / 60 % 60, seconds % 60,
                     microseconds % 1'000'000);
}

std::string hex_value(events::Field field, std::uint64_t value, const pi::TupleFormat& format) {
  return hex_value({.field = field, .bits = field_bits(field, format)}, value);
}

std::string hex_value(const events::Finding& finding, std::uint64_t value) {
  return fmt::format("0x{:0{}x}", value,
                     ((finding.bits != 0 ? finding.bits : field_bits(finding.field)) + 3) / 4);
}

std::string_view title(transport::Protocol protocol) {
  switch (protocol) {
    case transport::Protocol::iscsi: return "iSCSI";
    case transport::Protocol::fcoe: return "FCoE";
    case transport::Protocol::fc: return "FC";
    case transport::Protocol::fcip: return "FCIP";
    case transport::Protocol::iser: return "iSER";
    case transport::Protocol::srp: return "SRP";
    case transport::Protocol::nvme_tcp: return "NVMe/TCP";
    case transport::Protocol::nvme_rdma: return "NVMe/RDMA";
    case transport::Protocol::file: return "File";
  }
  return {};
}

std::string unit_text(const events::Unit& unit) {
  return fmt::format("{}, {}, {}", events::unit_name(unit.lun, unit.transport), title(unit.transport),
                     unit.format_text());
}

std::string source_text(const events::Unit& unit) {
  if (unit.source == events::Source::user) return "from the options";
  if (unit.source == events::Source::inferred) {
    return unit.basis.empty() ? "inferred" : fmt::format("inferred from {}", unit.basis);
  }
  std::string text = unit.basis.empty() ? "observed" : fmt::format("from {}", unit.basis);
  if (unit.learned_in != 0) text += fmt::format(" in frame {}", unit.learned_in);
  return text;
}

std::string path_text(const events::Device& device) {
  return fmt::format("{} -> {}", safe_text(device.initiator), safe_text(device.target));
}

std::string extent_text(const events::Command& command) {
  std::string text;
  if (command.lba) text = fmt::format("{} {}", command.tape ? "block" : "LBA", command.lba->value);
  if (command.blocks) text += (text.empty() ? "" : ", ") + counted(*command.blocks, "block");
  return text;
}

std::string outcome_text(const events::Command& command) {
  if (!command.sense) return command.status_text();
  return fmt::format("{}, {}", command.status_text(), scsi::describe(*command.sense));
}

std::string_view command_noun(const CaptureReport& report) {
  const auto nvme = static_cast<std::size_t>(std::ranges::count_if(
      report.devices, [](const auto& entry) { return is_nvme(entry.second.transport); }));
  if (nvme == 0) return "SCSI command";
  return nvme == report.devices.size() ? "NVMe command" : "command";
}

std::string pattern_text(const causes::Pattern& pattern) {
  constexpr double trillion = 1e12;
  const double odds = 1 / pattern.chance;
  return fmt::format("{} Chance would give this {}.", pattern.summary,
                     odds < trillion ? "1 time in " + grouped(static_cast<std::uint64_t>(odds))
                                     : "less than once in a trillion times");
}

std::string_view interval_noun(const CaptureReport& report) {
  bool tape = false;
  for (const auto& [id, entry] : report.units) {
    if (entry.unit.tape_method) {
      tape = true;
    } else if (entry.tally.intervals + entry.tally.unverified != 0) {
      return "interval";
    }
  }
  return tape ? "block" : "interval";
}

std::string coverage_text(const Tally& tally, std::string_view noun) {
  return fmt::format("{} verified, {} escaped, {} unverified", counted(tally.verified(), noun),
                     grouped(tally.escaped), grouped(tally.unverified));
}

std::string coverage_text(const CaptureReport& report) {
  const events::Totals& totals = report.totals;
  return coverage_text(
      {.intervals = totals.intervals, .escaped = totals.escaped, .unverified = totals.unverified},
      interval_noun(report));
}

std::string severity_counts(std::uint64_t errors, std::uint64_t warnings, std::uint64_t notes) {
  std::string text;
  const auto add = [&](std::uint64_t count, std::string_view noun) {
    if (count != 0) text += (text.empty() ? "" : ", ") + counted(count, noun);
  };
  add(errors, "error");
  add(warnings, "warning");
  add(notes, "note");
  return text.empty() ? "no findings" : text;
}

std::string cause_text(const CauseCount& cause) {
  return fmt::format("{}: {} in {}", capitalised(cause.title), counted(cause.findings, name(cause.severity)),
                     counted(cause.commands, "command"));
}

}  // namespace t10pi::report
