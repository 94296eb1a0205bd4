#pragma once

#include <QStringList>

class QWidget;

// The ways to open a capture, a pair or a dump.
namespace t10pi::gui {

class Session;
class Settings;
struct Source;

// Several files are the consecutive parts of one capture.
void open_files(Session& session, const QStringList& files);
void open_unordered(Session& session, QStringList files);
void browse_captures(Session& session, const Settings& settings, QWidget& parent);
void ask_for_dump(Session& session, const Settings& settings, QWidget& parent);
void ask_for_pair(Session& session, const Settings& settings, QWidget& parent);

// As Settings keeps it: a capture's files; or a dump's file, "pi-file=PATH" and "first-lba=N".
QStringList recent_entry(const Source& source);
Source recent_source(const QStringList& entry);

}  // namespace t10pi::gui
