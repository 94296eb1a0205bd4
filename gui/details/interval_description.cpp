#include <algorithm>

#include "details/description.h"
#include "details/html.h"
#include "details/shown_bytes.h"
#include "state/session.h"
#include "style/text.h"

namespace t10pi::gui {
namespace {

struct FieldCheck {
  events::Field field = events::Field::guard;
  std::uint8_t bits = 0;
  std::optional<std::uint64_t> expected;
  std::uint64_t found = 0;
  std::optional<events::Severity> severity;  // Of its finding, if it has one.
  bool escaped = false;
};

QString verdict_of(const FieldCheck& check) {
  if (check.severity) {
    const bool waived = check.severity == events::Severity::note;
    return html::coloured(colours().of(result_of(*check.severity)),
                          waived ? "differs; waived" : "<b>wrong</b>");
  }
  if (check.escaped) return html::muted("escaped");
  if (!check.expected) return html::muted("not checked");
  if (check.expected == check.found) return html::coloured(colours().good, "good");
  // Only a mask, or a layout that failed as a whole, keeps a difference from being a finding.
  const bool has_mask = check.field == events::Field::app_tag || check.field == events::Field::storage_tag;
  return html::muted(has_mask ? "masked" : "not counted");
}

QString table_of(const std::vector<FieldCheck>& checks) {
  const auto row = [](const QStringList& cells) {
    return "<tr><td style='padding:1px 12px 1px 0'>" +
           cells.join("</td><td style='padding:1px 12px 1px 0'>") + "</td></tr>";
  };
  QString rows = row({"", html::muted("Expected"), html::muted("Found"), ""});
  for (const FieldCheck& each : checks) {
    QString found = field_value(each.field, each.bits, each.found);
    if (each.severity)
      found = html::coloured(colours().of(result_of(*each.severity)), "<b>" + found + "</b>");
    const QString expected = each.expected && !each.escaped
                                 ? field_value(each.field, each.bits, *each.expected)
                                 : html::muted("any");
    rows +=
        row({capitalised(title(each.field)), html::fixed(expected), html::fixed(found), verdict_of(each)});
  }
  return "<table cellspacing='0' style='margin-top:3px'>" + rows + "</table>";
}

std::pair<std::optional<std::uint64_t>, std::uint64_t> expected_and_found(const events::Interval& interval,
                                                                          events::Field field) {
  switch (field) {
    case events::Field::guard: return {interval.expected_guard, interval.tuple.guard};
    case events::Field::app_tag: return {interval.expected_app_tag, interval.tuple.app_tag};
    case events::Field::storage_tag: return {interval.expected_storage_tag, interval.tuple.storage_tag};
    case events::Field::ref_tag: return {interval.expected_ref_tag, interval.tuple.ref_tag};
    case events::Field::block_crc: break;
  }
  return {interval.expected_crc, interval.crc};
}

std::vector<FieldCheck> checks_of(const scan::InspectedInterval& captured) {
  const events::Interval& interval = captured.interval;
  std::vector<FieldCheck> checks;
  for (const events::Field field : fields_in(interval)) {
    const std::uint8_t bits = field_bits(field, interval.format);
    const auto finding = std::ranges::find(captured.findings, field, &events::Finding::field);
    const auto [expected, found] = expected_and_found(interval, field);
    checks.push_back(finding == captured.findings.end()
                         ? FieldCheck{field, bits, expected, found, std::nullopt, interval.escaped}
                         : FieldCheck{field, bits, finding->expected, finding->actual, finding->severity});
  }
  return checks;
}

QString binary(unsigned byte, unsigned marked_bit) {
  QString digits;
  for (unsigned bit = 8; bit-- != 0;) {
    const QString digit = QString::number(byte >> bit & 1U);
    digits += bit == marked_bit ? html::coloured(colours().error, "<b><u>" + digit + "</u></b>") : digit;
  }
  return html::fixed(digits);
}

QString clues(const scan::InspectedInterval& captured) {
  QString lines;
  for (const events::Finding& finding : captured.findings) {
    if (finding.belongs_to)
      lines += QString("<div style='margin-top:3px'>This block belongs at LBA %1.</div>")
                   .arg(finding.belongs_to->value);
    if (!finding.suspect_bit) continue;
    const auto [byte, bit] = *finding.suspect_bit;
    lines += QString("<div style='margin-top:3px'>Suspect bit %2 of byte %1")
                 .arg(html::fixed(QString("0x%1").arg(byte, 0, 16)))
                 .arg(bit);
    lines += byte < captured.bytes.size()
                 ? QString(": %1 should be %2")
                       .arg(binary(captured.bytes[byte], bit), binary(captured.bytes[byte] ^ 1U << bit, bit))
                 : QString();
    lines += "</div>";
  }
  return lines;
}

QString place_of(const Session& session, std::uint64_t lba, std::uint32_t interval, FrameNumber frame) {
  const CommandRow& command = *session.command();
  QString place = QString(command.tape ? "<b>Block %1</b>" : "<b>LBA %1</b>").arg(lba);
  if (command.unit != no_index && session.store().units[command.unit].intervals_per_block > 1U) {
    place += QString(", interval %1").arg(interval);
  }
  return frame == 0 ? place : place + html::muted(QString(", ends in frame %1").arg(frame));
}

// Before the readback, or without one.
QString from_store(const Session& session) {
  QString known;
  if (const FindingRow* finding = session.finding(); finding != nullptr && finding->kind.is_field()) {
    known = place_of(session, finding->lba, finding->interval, finding->frame) +
            table_of({{finding->kind.field(), finding->bits, finding->expected, finding->actual,
                       finding->severity}});
  }
  const QString why =
      session.reading_back() ? "Reading the bytes back from the capture…" : session.readback_failure();
  return known + "<div style='margin-top:3px'>" + html::muted(why.toHtmlEscaped()) + "</div>";
}

}  // namespace

QString describe_interval(const Session& session) {
  const CommandRow& command = *session.command();
  if (command.intervals == 0 && command.unverified == 0) {
    return html::muted(command.band == Band::other ? "This command moves no protected data."
                                                   : "No protection information came with this command.");
  }
  const IntervalCell* const cell = session.interval();
  if (cell == nullptr) return from_store(session);
  if (cell->captured == nullptr) {
    return QString("<b>%1 unverified</b>: %2.")
        .arg(counted(cell->count, command.tape ? "block" : "interval"),
             text(title(cell->reason)).toHtmlEscaped());
  }
  const scan::InspectedInterval& captured = *cell->captured;
  const FrameNumber frame = captured.places.empty() ? 0 : captured.places.back().frame;
  const QString missing =
      captured.bytes.empty()
          ? "<div>" + html::muted("The command is too large to keep these bytes.") + "</div>"
          : "";
  return place_of(session, captured.interval.lba.value, captured.interval.interval, frame) +
         table_of(checks_of(captured)) + clues(captured) + missing;
}

}  // namespace t10pi::gui
