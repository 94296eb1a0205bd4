#pragma once

#include <QStringList>

class QWidget;

// The ways to open a capture.
namespace t10pi::gui {

class Session;
class Settings;

// Several files are the consecutive parts of one capture.
void open_files(Session& session, const QStringList& files);
void open_unordered(Session& session, QStringList files);
void browse_captures(Session& session, const Settings& settings, QWidget& parent);

}  // namespace t10pi::gui
