#pragma once

#include <QWidget>

#include "scan/run.h"

class QLabel;
class QProgressBar;
class QPushButton;

namespace t10pi::gui {

class Session;
class Settings;

// Fills the window while there is no command to show: no file, loading, unreadable, or no SCSI in it.
class NoticePage final : public QWidget {
 public:
  NoticePage(Session& session, const Settings& settings);

  void refresh();

 private:
  void paintEvent(QPaintEvent* event) override;
  void say(const QIcon& icon, const QString& heading, const QString& message, const QString& advice);
  void show_progress(const scan::Progress& progress);
  void list_recent();

  Session& session_;
  const Settings& settings_;
  QLabel* icon_;
  QLabel* heading_;
  QLabel* message_;
  QLabel* advice_;
  QProgressBar* progress_;
  QPushButton* button_;
  QWidget* recent_;
};

}  // namespace t10pi::gui
