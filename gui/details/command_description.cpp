#include <QStringList>

#include "details/description.h"
#include "details/html.h"
#include "report/wording.h"
#include "state/session.h"
#include "style/text.h"

namespace t10pi::gui {
namespace {

QString escaped(std::string_view trusted) { return text(trusted).toHtmlEscaped(); }

QString row(const QString& label, const QString& value) {
  if (value.isEmpty()) return {};
  return QString(
             "<tr><td style='padding:1px 12px 1px 0; white-space:nowrap'>%1</td><td style='padding:1px 0' "
             "width='100%'>%2</td></tr>")
      .arg(html::muted(label), value);
}

QString table(const QString& rows) {
  return "<table cellspacing='0' style='margin-top:6px'>" + rows + "</table>";
}

QString cdb_text(const events::Command& command) {
  QString hex;
  for (std::size_t at = 0; at < command.cdb().size(); ++at) {
    if (at != 0) hex += at % 8 == 0 ? " " : "&nbsp;";
    hex += QString("%1").arg(command.cdb()[at], 2, 16, QChar('0'));
  }
  return html::fixed(hex);
}

QString tags_text(const events::CdbTags& tags, const pi::TupleFormat& format) {
  using enum events::Field;
  std::string words = "reference " + report::hex_value(ref_tag, tags.initial_ref_tag, format) +
                      ", application " + report::hex_value(app_tag, tags.app_tag) + ", mask " +
                      report::hex_value(app_tag, tags.app_tag_mask);
  if (tags.storage_tag) words += ", storage " + report::hex_value(storage_tag, *tags.storage_tag, format);
  return text(words);
}

QString request_rows(const Store& store, const events::Command& command) {
  QString rows =
      command.cdb().empty() ? QString() : row(command.is_nvme() ? "Command" : "CDB", cdb_text(command));
  if (command.protect)
    rows +=
        row("Protect",
            QString("%1: %2").arg(*command.protect).arg(escaped(events::protect_meaning(*command.protect))));
  if (command.prinfo)
    rows += row("PRINFO",
                QString("%1: %2").arg(*command.prinfo).arg(escaped(events::prinfo_meaning(*command.prinfo))));
  if (command.tags)
    rows += row("Tags", tags_text(*command.tags, command.unit ? store.units[*command.unit].format().tuple()
                                                              : pi::TupleFormat()));
  return rows;
}

QString sense_text(const events::Command& command) {
  if (!command.sense) return {};
  const std::optional<std::uint64_t>& information = command.sense->information;
  return escaped(scsi::describe(*command.sense)) +
         (information ? QString("; information %1").arg(*information) : "");
}

QString explanation(const events::Command& command) {
  constexpr std::size_t most = 12;
  QString paragraphs;
  const std::vector<std::string> texts = command.explanation();
  for (const std::string& each : std::span(texts).first(std::min(most, texts.size())))
    paragraphs += html::paragraph(escaped(each));
  if (texts.size() > most)
    paragraphs += html::paragraph(html::muted(QString("And %1 more.").arg(grouped(texts.size() - most))));

  std::array<std::uint64_t, events::unverified_reason_count> unverified{};
  for (const events::UnverifiedRun& run : command.unverified_runs)
    unverified[static_cast<std::size_t>(run.reason)] += run.count;
  for (std::size_t reason = 0; reason < unverified.size(); ++reason) {
    if (unverified[reason] == 0) continue;
    const auto why = static_cast<events::UnverifiedReason>(reason);
    paragraphs += html::paragraph(QString("%1 not verified: %2. %3")
                                      .arg(counted(unverified[reason], command.tape ? "block" : "interval"),
                                           escaped(title(why)), escaped(advice(why))));
  }
  if (command.compared != 0)
    paragraphs +=
        html::paragraph(counted(command.compared, "block") + " without PI compared with the last write.");
  return paragraphs;
}

QString related(const events::Command& command) {
  constexpr std::size_t most = 8;
  QStringList links;
  for (const events::CommandNumber number :
       std::span(command.relies_on).first(std::min(most, command.relies_on.size()))) {
    links << html::command_link(number);
  }
  return links.join(", ");
}

QString where(const Store& store, const CommandRow& command) {
  QStringList parts{lane_name(store, command.lane), extent(command)};
  parts.removeAll(QString());
  return parts.join(", ");
}

QString traffic_rows(const Store& store, const CommandRow& command, const events::Command* whole) {
  const QString frames = command.end_frame > command.frame
                             ? QString("frames %1 to %2").arg(command.frame).arg(command.end_frame)
                             : QString("frame %1").arg(command.frame);
  QString rows = row("Address", where(store, command));
  if (whole != nullptr) rows += request_rows(store, *whole);
  rows += row("Status", escaped(store.names[command.status]));
  if (whole != nullptr) rows += row("Sense", sense_text(*whole)) + row("See also", related(*whole));
  return rows + row("Time", QString("%1, for %2; %3")
                                .arg(seconds(command.start - store.origin),
                                     duration(command.end - command.start), frames));
}

QString device_rows(const events::Device& device) {
  const auto untrusted = [](const std::string& words) { return safe(words).toHtmlEscaped(); };
  if (device.transport == transport::Protocol::file)
    return row("File", untrusted(device.initiator)) + row("PI file", untrusted(device.target));
  const bool nvme = transport::is_nvme(device.transport);
  QString rows = row("Transport", escaped(report::title(device.transport))) +
                 row(nvme ? "Host" : "Initiator", untrusted(device.initiator)) +
                 row(nvme ? "Subsystem" : "Target", untrusted(device.target)) +
                 row("Identifier", untrusted(device.identifier));
  if (device.supports_pi)
    rows += row(nvme ? "Identify" : "INQUIRY", *device.supports_pi ? "supports PI" : "does not support PI");
  return rows;
}

}  // namespace

QString describe_command(const Session& session) {
  const Store& store = session.store();
  const CommandRow& command = *session.command();
  const events::Command* const whole =
      session.readback() ? &session.readback()->inspection.command : session.capture()->listed(command);

  QString rows = store.is_dump() ? row("Address", extent(command)) : traffic_rows(store, command, whole);
  if (command.unit != no_index) {
    const events::Unit& unit = store.units[command.unit];
    rows += row("Format",
                escaped(unit.format_text()) + ' ' + html::muted('(' + escaped(name(unit.source)) + ')'));
    if (unit.first_lba)
      rows += row("First LBA", QString::number(*unit.first_lba) + ' ' +
                                   html::muted('(' + escaped(unit.first_lba_basis) + ')'));
  }
  return (whole != nullptr ? explanation(*whole) : QString()) + table(rows);
}

QString describe_unit(const Session& session) {
  const Store& store = session.store();
  const CommandRow& command = *session.command();
  QString rows = device_rows(store.lanes[command.lane].device);
  const auto& units = session.capture()->report.units;
  if (const auto found =
          units.find(command.unit != no_index ? command.unit : store.lanes[command.lane].first_unit);
      found != units.end()) {
    const auto& [unit, tally] = found->second;
    rows += row("Format", escaped(unit.format_text() + ", " + report::source_text(unit))) +
            row(store.is_dump() ? "Findings" : "I/O",
                (store.is_dump() ? "" : counted(tally.commands, "command") + "; ") +
                    escaped(report::severity_counts(tally.errors, tally.warnings, tally.notes))) +
            row("Coverage", escaped(report::coverage_text(tally, unit.tape_method ? "block" : "interval")));
  }
  return "<b>About " + lane_name(store, command.lane) + "</b>" + table(rows);
}

}  // namespace t10pi::gui
