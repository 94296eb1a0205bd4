#pragma once

#include <QString>
#include <QStringList>
#include <string>
#include <string_view>
#include <vector>

#include "model/capture.h"

// The viewer's words for what is in a store. All are plain text.
namespace t10pi::gui {

QString text(std::string_view trusted);
QString safe(std::string_view untrusted);
QString capitalised(std::string_view trusted);
// Qt guesses whether a tool tip is HTML; this makes it HTML that shows the text as it is.
QString as_tool_tip(const QString& plain);
QString as_menu_text(QString plain);
inline QString dotted(const QStringList& parts) { return parts.join(QStringLiteral("  ·  ")); }

QString grouped(std::uint64_t number);
QString counted(std::uint64_t number, std::string_view noun);
QString seconds(Nanoseconds elapsed, int decimals = 6);
QString duration(Nanoseconds elapsed);
QString progress_text(const scan::Progress& progress);
std::optional<std::uint64_t> parse_number(const QString& typed);  // Decimal, or hexadecimal after 0x.

QString field_value(events::Field field, std::uint8_t bits, std::uint64_t value);  // "0x00a7"
QString title(events::Result result);
QString lane_name(const Store& store, Index lane);  // "LUN 0"; with its place if several lanes are LUN 0.
QString lane_description(const Store& store, Index lane);
QString extent(const CommandRow& command);                       // "LBA 2048, 8 blocks"; may be empty.
QString summary(const Store& store, const CommandRow& command);  // Several lines.

QString source_name(const Source& source);
QString capture_name(const QStringList& files);
QString file_name(const std::string& path);
std::string file_path(const QString& name);
QStringList file_names(const std::vector<std::string>& paths);
std::vector<std::string> file_paths(const QStringList& names);

}  // namespace t10pi::gui
