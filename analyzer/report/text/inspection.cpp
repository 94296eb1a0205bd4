#include "report/text/inspection.h"

#include <fmt/core.h>

#include <algorithm>

#include "report/command_table.h"
#include "report/text/findings_text.h"
#include "report/text/hex_dump.h"
#include "report/wording.h"

namespace t10pi::report {
namespace {

using events::Field;
using scan::InspectedInterval;
using scan::Inspection;

std::string tags_text(const Inspection& inspection) {
  const events::CdbTags& tags = *inspection.command.tags;
  const pi::TupleFormat format = inspection.unit ? inspection.unit->format().tuple() : pi::TupleFormat();
  std::string text =
      fmt::format("initial reference tag {}, application tag {} under mask {}",
                  hex_value(Field::ref_tag, tags.initial_ref_tag, format),
                  hex_value(Field::app_tag, tags.app_tag), hex_value(Field::app_tag, tags.app_tag_mask));
  if (tags.storage_tag) text += ", storage tag " + hex_value(Field::storage_tag, *tags.storage_tag, format);
  return text;
}

void write_command(Page& page, const Inspection& inspection) {
  const events::Command& command = inspection.command;
  const auto field = [&](std::string_view label, const std::string& text) {
    if (!text.empty()) page.paragraph(fmt::format("  {:<10}", label), text);
  };
  page.line(page.paint(Ink::bold, fmt::format("Command {}: {}", command.number, command.name)));

  std::string cdb;
  for (const std::uint8_t byte : command.cdb()) cdb += fmt::format("{:02x} ", byte);
  constexpr std::size_t sixteen_bytes = 48;
  field(command.is_nvme() ? "Entry" : "CDB", cdb.substr(0, sixteen_bytes));
  for (std::size_t at = sixteen_bytes; at < cdb.size(); at += sixteen_bytes)
    field("", cdb.substr(at, sixteen_bytes));
  field("Extent", extent_text(command));
  if (command.protect)
    field("Protect", fmt::format("{}: {}", *command.protect, events::protect_meaning(*command.protect)));
  if (command.prinfo)
    field("PRINFO", fmt::format("{:X}h: {}", *command.prinfo, events::prinfo_meaning(*command.prinfo)));
  if (command.tags) field("Tags", tags_text(inspection));
  if (command.direction) {
    field("Transfer",
          fmt::format("{} to {}", counted(command.transfer_length, "byte"), name(*command.direction)));
  }
  field("Unit", inspection.unit
                    ? fmt::format("{} ({})", unit_text(*inspection.unit), source_text(*inspection.unit))
                    : fmt::format("{}, {}", command.unit_name(), title(inspection.device.transport)));
  field("Path", path_text(inspection.device));
  field("Sent", fmt::format("frame {} at {} UTC, {} into the capture", command.start.frame,
                            time_of_day(command.start.time),
                            duration_text(inspection.first_time, command.start.time)));
  field("Ended", fmt::format("frame {}, {} later", command.end.frame,
                             duration_text(command.start.time, command.end.time)));
  field("Status", outcome_text(command));
  const Tally tally{
      .intervals = command.intervals, .escaped = command.escaped, .unverified = command.unverified};
  field("Result", command.result == events::Result::no_pi
                      ? "it carried no protection information"
                      : fmt::format("{}: {}", name(command.result),
                                    coverage_text(tally, command.tape ? "block" : "interval")));
}

std::string frames_text(const InspectedInterval& entry) {
  if (entry.places.empty()) return {};
  const FrameNumber first = entry.places.front().frame;
  const FrameNumber last = entry.places.back().frame;
  return first == last ? std::to_string(last) : fmt::format("{},{}", first, last);
}

std::string value_cell(const Page& page, const InspectedInterval& entry, Field field, std::uint64_t value) {
  const auto finding = std::ranges::find(entry.findings, field, &events::Finding::field);
  return page.paint(finding == entry.findings.end() ? Ink::plain : ink(finding->severity),
                    hex_value(field, value, entry.interval.format));
}

std::string result_cell(const Page& page, const InspectedInterval& entry) {
  if (entry.findings.empty()) return entry.interval.escaped ? "escaped" : "good";
  std::string text;
  for (const events::Finding& finding : entry.findings) {
    text += fmt::format("{}{}: {} should be {}", text.empty() ? "" : "; ",
                        page.paint(ink(finding.severity), name(finding.severity)), title(finding.field),
                        hex_value(finding, finding.expected));
  }
  return text;
}

void write_intervals(Page& page, const Inspection& inspection) {
  const events::Command& command = inspection.command;
  if (inspection.intervals.empty() && command.unverified_runs.empty()) return;
  page.heading(command.tape ? "Blocks" : "Intervals");
  const bool has_storage_tags =
      !inspection.intervals.empty() && inspection.intervals.front().interval.format.storage_tag_bits != 0;
  std::vector<Page::Row> rows;
  rows.push_back(command.tape
                     ? Page::Row{"INDEX", "DATA", "BLOCK", "BYTES", "FRAME", "CRC", "", "", "", "RESULT"}
                     : Page::Row{"INDEX", "DATA", "LBA", "INTERVAL", "FRAME", "GUARD", "APP TAG",
                                 has_storage_tags ? "STORAGE TAG" : "", "REF TAG", "RESULT"});
  for (const InspectedInterval& entry : inspection.intervals) {
    const events::Interval& interval = entry.interval;
    Page::Row row{std::to_string(interval.index), std::string(name(interval.direction)),
                  std::to_string(interval.lba.value),
                  std::to_string(command.tape ? interval.data_length : interval.interval),
                  frames_text(entry)};
    if (command.tape) {
      row.insert(row.end(), {value_cell(page, entry, Field::block_crc, interval.crc), "", "", ""});
    } else {
      row.insert(
          row.end(),
          {value_cell(page, entry, Field::guard, interval.tuple.guard),
           value_cell(page, entry, Field::app_tag, interval.tuple.app_tag),
           has_storage_tags ? value_cell(page, entry, Field::storage_tag, interval.tuple.storage_tag) : "",
           value_cell(page, entry, Field::ref_tag, interval.tuple.ref_tag)});
    }
    row.push_back(result_cell(page, entry));
    rows.push_back(std::move(row));
  }
  if (!inspection.intervals.empty()) page.table("  ", "rlrrrlllll", rows);
  for (const events::UnverifiedRun& run : command.unverified_runs) {
    page.line(fmt::format("  {} unverified from index {} of the {} data: {}", grouped(run.count),
                          run.first_index, name(run.direction), title(run.reason)));
  }
}

std::vector<Mark> marks_of(const InspectedInterval& entry) {
  std::vector<Mark> marks;
  for (const events::Finding& finding : entry.findings) {
    if (const auto& suspect = finding.suspect_bit; suspect && suspect->byte < entry.bytes.size()) {
      marks.push_back({{suspect->byte, suspect->byte + std::uint64_t{1}},
                       fmt::format("suspect: byte {}, bit {}; {:02x} would verify", suspect->byte,
                                   suspect->bit, entry.bytes[suspect->byte] ^ (1U << suspect->bit))});
    }
    const Range field = events::field_bytes(finding.field, entry.interval.format);
    const std::uint64_t trailer = entry.interval.trailer_offset();
    marks.push_back({{trailer + field.begin, trailer + field.end},
                     fmt::format("{}: expected {}, found {}", title(finding.field),
                                 hex_value(finding, finding.expected), hex_value(finding, finding.actual))});
  }
  return marks;
}

std::string trailer_text(const pi::TupleFormat& format) {
  if (format.metadata_length == format.size()) return "the tuple";
  return fmt::format("{} of metadata with the tuple {}", counted(format.metadata_length, "byte"),
                     format.pi_first ? "first" : "last");
}

}  // namespace

void write_interval_bytes(Page& page, bool tape, const InspectedInterval& entry) {
  const events::Interval& interval = entry.interval;
  const std::string data = counted(interval.data_length, "byte");
  page.heading(tape ? fmt::format("Block {}: {} of data, then the CRC", interval.lba.value, data)
                    : fmt::format("LBA {}, interval {}: {} of data, then {}", interval.lba.value,
                                  interval.interval, data, trailer_text(interval.format)));
  if (entry.bytes.empty()) page.line("  The command is too large for these bytes to be kept.");
  write_hex_dump(page, entry.bytes, marks_of(entry));
}

void write_history(std::ostream& out, const scan::BlockHistory& history, events::CommandNumber shown,
                   const TextStyle& style) {
  Page page(out, style);
  page.heading(fmt::format("History of LBA {}", history.lba.value));
  if (history.events.empty()) return page.line("  No command in the capture touches it.");
  if (history.left_out != 0) {
    page.line(fmt::format("  {} left out; 't10pi commands --lba {}' lists all.",
                          counted(history.left_out, "earlier command"), history.lba.value));
  }
  std::vector<Page::Row> rows{{"", "COMMAND", "FRAME", "NAME", "ACTION", "GUARD", "STATUS", "RESULT"}};
  for (const scan::BlockEvent& event : history.events) {
    rows.push_back({event.command == shown ? ">" : "", std::to_string(event.command),
                    std::to_string(event.start.frame), std::string(event.name),
                    std::string(scan::verb(event.effect)), guards_text(event), event.status,
                    block_result_text(page, event)});
  }
  page.table("  ", "lrrlllll", rows);
}

void write_inspection(std::ostream& out, const Inspection& inspection, const TextStyle& style) {
  Page page(out, style);
  write_command(page, inspection);
  const events::Command& command = inspection.command;
  if (!command.findings.empty() || !command.command_findings.empty()) {
    page.heading("Findings");
    FindingsText(page).write_findings("  ", command, inspection.unit ? &*inspection.unit : nullptr);
  }
  write_intervals(page, inspection);
  for (const InspectedInterval& entry : inspection.intervals) {
    if (!entry.findings.empty()) write_interval_bytes(page, command.tape, entry);
  }
}

}  // namespace t10pi::report
