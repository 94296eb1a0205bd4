#include "report/json.h"

#include <nlohmann/json.hpp>
#include <ostream>

#include "report/safe_text.h"
#include "report/verdict.h"
#include "report/wording.h"
#include "report/writers.h"

// The lists are written an entry at a time, each on its own line, so that no report is held as a tree.
namespace t10pi::report {
namespace {

using Json = nlohmann::ordered_json;

std::string dump(const Json& value) { return value.dump(-1, ' ', true, Json::error_handler_t::replace); }

// An object that takes its members without growing again and again.
Json object(std::size_t members) {
  Json json = Json::object();
  json.get_ref<Json::object_t&>().reserve(members);
  return json;
}

template <typename Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

double epoch_seconds(Nanoseconds time) { return seconds_between(0, time); }

void put_block(Json& json, const events::Command& command, std::optional<pi::Lba> lba) {
  json[command.tape ? "block" : "lba"] = lba ? Json(lba->value) : Json();
}

template <typename Finding>
Json finding_head(const events::Command& command, const Finding& finding, std::string_view kind) {
  Json json = object(17);
  json["kind"] = kind;
  json["severity"] = name(finding.severity);
  json["unit"] = or_null(command.unit);
  json["lun"] = command.lun.number();
  json["command"] = command.number;
  json["direction"] = name(finding.direction);
  put_block(json, command, finding.lba);
  return json;
}

Json to_json(const events::Command& command, const events::Finding& finding) {
  Json json = finding_head(command, finding, name(finding.field));
  json["interval"] = finding.interval;
  json["expected"] = finding.expected;
  json["actual"] = finding.actual;
  json["expected_hex"] = hex_value(finding, finding.expected);
  json["actual_hex"] = hex_value(finding, finding.actual);
  json["frame"] = finding.frame;
  json["cause"] = name(finding.cause);
  if (finding.suspect_bit) {
    json["suspect_byte"] = finding.suspect_bit->byte;
    json["suspect_bit"] = finding.suspect_bit->bit;
  }
  if (finding.belongs_to) json["belongs_to"] = finding.belongs_to->value;
  return json;
}

Json to_json(const events::Command& command, const events::CommandFinding& finding) {
  Json json = finding_head(command, finding, name(finding.kind));
  json["frame"] = finding.frame;
  if (finding.sense_lba) json["sense_lba"] = finding.sense_lba->value;
  if (finding.related_command != 0) json["related_command"] = finding.related_command;
  if (finding.related_frame != 0) json["related_frame"] = finding.related_frame;
  json["message"] = safe_text(finding.message);
  return json;
}

Json to_json(const events::Command& command) {
  Json json = object(20);
  json["number"] = command.number;
  json["frame"] = command.start.frame;
  json["time"] = epoch_seconds(command.start.time);
  json["unit"] = or_null(command.unit);
  json["lun"] = command.lun.number();
  json["name"] = command.name;
  json["direction"] = command.direction ? Json(name(*command.direction)) : Json();
  put_block(json, command, command.lba);
  json["blocks"] = or_null(command.blocks);
  json["protect"] = or_null(command.protect);
  if (command.prinfo) json["prinfo"] = *command.prinfo;
  json["status"] = command.status_text();
  json["sense"] = command.sense ? Json(scsi::describe(*command.sense)) : Json();
  json["latency"] = command.status ? Json(seconds_between(command.start.time, command.end.time)) : Json();
  json["result"] = name(command.result);
  json["intervals"] = command.intervals;
  json["escaped"] = command.escaped;
  json["unverified"] = command.unverified;
  Json& explanation = json["explanation"] = Json::array();
  for (const std::string& sentences : command.explanation()) explanation.push_back(safe_text(sentences));
  return json;
}

// What Tally and Totals have in common.
template <typename Counts>
Json counts_json(const Counts& counts) {
  Json json = object(12);
  json["commands"] = counts.commands;
  json["intervals"] = counts.intervals;
  json["verified"] = counts.verified();
  json["escaped"] = counts.escaped;
  json["unverified"] = counts.unverified;
  json["errors"] = counts.errors;
  json["warnings"] = counts.warnings;
  json["notes"] = counts.notes;
  return json;
}

void put_metadata(Json& json, const events::Unit& unit) {
  const bool has_no_pi = unit.type == pi::ProtectionType::none;
  json["metadata_length"] = or_null(unit.metadata_length);
  json["guard_bits"] = has_no_pi ? Json(0) : or_null(unit.guard_bits);
  json["pi_first"] =
      has_no_pi || unit.guard_bits ? Json(unit.pi_first.value_or(false)) : or_null(unit.pi_first);
  if (unit.storage_tag_bits > 0) json["storage_tag_bits"] = *unit.storage_tag_bits;
}

Json to_json(const CaptureReport& report, const UnitReport& entry) {
  const events::Unit& unit = entry.unit;
  Json json = object(14);
  json["id"] = unit.id;
  json["lun"] = unit.lun.number();
  json["transport"] = name(unit.transport);
  if (unit.tape_method) {
    json["method"] = name(*unit.tape_method);
  } else {
    json["type"] = unit.type ? Json(static_cast<int>(*unit.type)) : Json();
    json["block_length"] = or_null(unit.block_length);
    json["intervals_per_block"] = or_null(unit.intervals_per_block);
    if (is_nvme(unit.transport) || unit.metadata_length) put_metadata(json, unit);
  }
  if (unit.first_lba) json["first_lba"] = *unit.first_lba;
  json["source"] = name(unit.source);
  if (!unit.basis.empty()) json["basis"] = unit.basis;
  if (unit.learned_in != 0) json["frame"] = unit.learned_in;
  if (const events::Device* device = report.device(unit.device)) {
    json["initiator"] = safe_text(device->initiator);
    json["target"] = safe_text(device->target);
    if (!device->identifier.empty()) json["identifier"] = safe_text(device->identifier);
  }
  json["totals"] = counts_json(entry.tally);
  return json;
}

Json to_json(const CauseCount& cause) {
  Json json = object(7);
  json["name"] = cause.name;
  json["title"] = cause.title;
  json["severity"] = name(cause.severity);
  json["findings"] = cause.findings;
  json["commands"] = cause.commands;
  json["first_command"] = cause.first.number;
  json["side"] = cause.side ? Json(name(*cause.side)) : Json();
  return json;
}

Json to_json(const causes::Pattern& pattern) {
  Json json = object(4);
  json["name"] = pattern.name;
  json["summary"] = pattern.summary;
  json["findings"] = pattern.findings;
  json["chance"] = pattern.chance;
  return json;
}

Json to_json(const Warning& warning) {
  Json json = object(3);
  json["kind"] = name(warning.kind);
  json["frame"] = warning.seen.frame;
  json["message"] = safe_text(warning.message);
  return json;
}

Json to_json(const LogEvent& event) {
  Json json = Json::parse("{" + event.json_members + "}");
  json["command"] = event.command != 0 ? Json(event.command) : Json();
  json["wire"] = event.wire;
  json["wire_explanation"] = event.sentence;
  return json;
}

// A capture's members other than its long lists.
Json capture_head(const CaptureReport& report) {
  Json json = object(12);
  json["file"] = report.files.empty() ? "" : report.files.front();
  if (report.files.size() > 1) json["files"] = report.files;
  json["verdict"] = name(report.judgement.verdict);
  json["reason"] = report.judgement.reason;
  json["summary"] = report.judgement.summary;
  if (!report.judgement.advice.empty()) json["advice"] = report.judgement.advice;
  if (report.error) json["error"] = safe_text(*report.error);
  json["interrupted"] = report.stopped;
  json["packets"] = report.totals.packets;

  Json totals = counts_json(report.totals);
  totals["omitted"] = report.omitted;
  totals["omitted_units"] = report.omitted_units;
  totals["unprotected_commands"] = report.totals.unprotected_commands;
  totals["bytes_without_command"] = report.totals.bytes_without_command;
  totals["compared"] = report.totals.compared;
  totals["unread_frames"] = report.totals.unread_frames;
  json["totals"] = std::move(totals);
  json["unread_kinds"] = report.totals.unread_by_kind;

  Json& reasons = json["unverified_reasons"] = Json::object();
  for (std::size_t index = 0; index < events::unverified_reason_count; ++index) {
    const std::uint64_t count = report.totals.unverified_by_reason[index];
    if (count != 0) reasons[std::string(name(static_cast<events::UnverifiedReason>(index)))] = count;
  }
  Json& warnings = json["warning_counts"] = Json::object();
  for (const auto& [kind, count] : report.warning_counts) warnings[std::string(name(kind))] = count;
  return json;
}

// `fill` is given a function that writes one entry.
template <typename Fill>
void write_list(std::ostream& out, std::string_view key, Fill fill) {
  out << ",\n    \"" << key << "\": [";
  bool empty = true;
  fill([&](const Json& entry) {
    out << (empty ? "\n      " : ",\n      ") << dump(entry);
    empty = false;
  });
  out << (empty ? "]" : "\n    ]");
}

template <typename Finding>
void write_findings(std::ostream& out, std::string_view key, const CaptureReport& report,
                    std::vector<Finding> events::Command::* findings) {
  write_list(out, key, [&](auto add) {
    for (const events::Command& command : report.commands) {
      for (const Finding& finding : command.*findings) add(to_json(command, finding));
    }
  });
}

template <typename Entry>
void write_entries(std::ostream& out, std::string_view key, const std::vector<Entry>& entries) {
  write_list(out, key, [&](auto add) {
    for (const Entry& entry : entries) add(to_json(entry));
  });
}

void write_capture(std::ostream& out, const CaptureReport& report) {
  const Json head = capture_head(report);
  for (auto member = head.begin(); member != head.end(); ++member) {
    out << (member == head.begin() ? "  {\n    \"" : ",\n    \"") << member.key() << "\": " << dump(*member);
  }
  write_entries(out, "causes", report.causes);
  write_entries(out, "patterns", report.patterns);
  write_list(out, "units", [&](auto add) {
    for (const auto& [id, entry] : report.units) add(to_json(report, entry));
  });
  write_findings(out, "findings", report, &events::Command::findings);
  write_findings(out, "command_findings", report, &events::Command::command_findings);
  write_entries(out, "commands", report.commands);
  write_entries(out, "warnings", report.warnings);
  if (report.log_events) write_entries(out, "log_events", *report.log_events);
  out << "\n  }";
}

}  // namespace

std::string json_string(std::string_view text) { return dump(text); }

std::string command_json(const events::Command& command) { return dump(to_json(command)); }

void write_json(std::ostream& out, std::span<const CaptureReport> reports) {
  out << "{\"schema\": " << json_schema_version
      << ", \"verdict\": " << json_string(name(worst_verdict(reports))) << ", \"captures\": [";
  for (const CaptureReport& report : reports) {
    out << (&report == reports.data() ? "\n" : ",\n");
    write_capture(out, report);
  }
  out << "\n]}\n";
}

}  // namespace t10pi::report
