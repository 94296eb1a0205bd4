#include "style/text.h"

#include <QFile>
#include <QFileInfo>
#include <QLocale>
#include <algorithm>

#include "model/filter.h"
#include "report/safe_text.h"
#include "report/wording.h"

namespace t10pi::gui {

QString text(std::string_view trusted) { return QString::fromUtf8(QByteArrayView(trusted)); }

QString safe(std::string_view untrusted) { return text(report::safe_text(untrusted)); }

QString capitalised(std::string_view trusted) {
  const QString words = text(trusted);
  return words.left(1).toUpper() + words.mid(1);
}

QString as_tool_tip(const QString& plain) {
  constexpr qsizetype longest_unwrapped = 90;
  const bool wrap = std::ranges::any_of(plain.split('\n'),
                                        [](const QString& line) { return line.size() > longest_unwrapped; });
  return QString("<p style='white-space:%1'>%2</p>").arg(wrap ? "pre-wrap" : "pre", plain.toHtmlEscaped());
}

QString as_menu_text(QString plain) { return plain.replace('&', "&&"); }

QString grouped(std::uint64_t number) { return text(report::grouped(number)); }

QString counted(std::uint64_t number, std::string_view noun) { return text(report::counted(number, noun)); }

QString seconds(Nanoseconds elapsed, int decimals) {
  return QString::number(static_cast<double>(elapsed) / 1e9, 'f', decimals) + " s";
}

QString duration(Nanoseconds elapsed) { return text(report::duration_text(elapsed)).replace("us", "µs"); }

QString progress_text(const scan::Progress& progress) {
  const auto size = [](std::uint64_t bytes) {
    return QLocale::c().formattedDataSize(static_cast<qint64>(bytes), 1, QLocale::DataSizeSIFormat);
  };
  const QString total = progress.bytes_total == 0 ? "" : " of " + size(progress.bytes_total);
  const QString amount = size(progress.bytes_read) + total;
  return progress.packets == 0 ? amount : dotted({amount, counted(progress.packets, "packet")});
}

std::optional<std::uint64_t> parse_number(const QString& typed) {
  const std::optional<LbaRange> range = LbaRange::parse(typed.toStdString());
  return range && !typed.contains('-') ? std::optional(range->first) : std::nullopt;
}

QString field_value(events::Field field, std::uint8_t bits, std::uint64_t value) {
  return text(report::hex_value(events::Finding{.field = field, .bits = bits}, value));
}

QString title(events::Result result) {
  return result == events::Result::no_pi ? QString("No PI") : capitalised(events::name(result));
}

QString lane_name(const Store& store, Index lane) {
  const Lane& named = store.lanes[lane];
  const QString name = capitalised(named.name());
  return named.namesake == 0 ? name : QString("%1 (%2)").arg(name).arg(named.namesake);
}

QString lane_description(const Store& store, Index lane) {
  const Lane& described = store.lanes[lane];
  QStringList parts;
  if (!store.is_dump()) parts << text(report::title(described.device.transport));
  if (described.first_unit != no_index) {
    const events::Unit& unit = store.units[described.first_unit];
    QString format = text(unit.format_text());
    if (unit.source == events::Source::inferred) format += " (inferred)";
    if (unit.source == events::Source::user) format += " (as set)";
    parts << format;
  }
  if (!described.format_changes.empty()) parts << counted(described.format_changes.size(), "format change");
  if (described.paths > 1 && !is_controller(described.device)) parts << counted(described.paths, "path");
  if (!described.device.target.empty()) parts << safe(described.device.target);
  return dotted(parts);
}

QString extent(const CommandRow& command) {
  QStringList parts;
  if (command.has_lba) parts << QString(command.tape ? "block %1" : "LBA %1").arg(command.lba);
  if (command.blocks != 0) parts << counted(command.blocks, "block");
  return parts.join(", ");
}

QString summary(const Store& store, const CommandRow& command) {
  QStringList lines{QString("Command %1: %2").arg(command.number).arg(text(store.names[command.name])),
                    extent(command),
                    QString("At %1 for %2; %3")
                        .arg(seconds(command.start - store.origin), duration(command.end - command.start),
                             text(store.names[command.status]))};
  if (store.is_dump()) lines = {extent(command)};
  QStringList kinds;
  for (const FindingRow& finding : store.findings_of(command)) {
    const QString kind = text(finding.kind.title());
    if (!kinds.contains(kind)) kinds << kind;
  }
  lines << title(command.result) + (kinds.isEmpty() ? "" : ": " + kinds.join(", "));
  lines.removeAll(QString());
  return lines.join('\n');
}

QString source_name(const Source& source) {
  return capture_name(file_names(source.dump ? std::vector{source.dump->path} : source.input.paths));
}

QString capture_name(const QStringList& files) {
  if (files.isEmpty()) return {};
  const QString first =
      files.front() == "-" ? "standard input" : safe(QFileInfo(files.front()).fileName().toStdString());
  return files.size() == 1
             ? first
             : first + " and " + counted(static_cast<std::size_t>(files.size()) - 1, "more part");
}

QString file_name(const std::string& path) { return QFile::decodeName(path.c_str()); }

std::string file_path(const QString& name) { return QFile::encodeName(name).toStdString(); }

QStringList file_names(const std::vector<std::string>& paths) {
  QStringList names;
  for (const std::string& path : paths) names << file_name(path);
  return names;
}

std::vector<std::string> file_paths(const QStringList& names) {
  std::vector<std::string> paths;
  for (const QString& name : names) paths.push_back(file_path(name));
  return paths;
}

}  // namespace t10pi::gui
