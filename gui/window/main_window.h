#pragma once

#include <QMainWindow>

#include "window/menus.h"

class QLabel;
class QStackedWidget;

namespace t10pi::gui {

class PairPage;

// Shows the notice, the results or a pair's differences, names the capture, and takes dropped files.
class MainWindow final : public QMainWindow {
 public:
  // Both must outlive the window.
  MainWindow(Session& session, Settings& settings);

  // Several files are the consecutive parts of one capture.
  void open(const QStringList& files);

 private:
  void closeEvent(QCloseEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;

  void show_capture();
  void show_page();
  void show_view();

  Session& session_;
  Settings& settings_;
  QStackedWidget* pages_;
  NoticePage* notice_;
  ResultsPage* results_;
  PairPage* pair_;
  QLabel* status_;
  QLabel* range_;
  Menus menus_;
};

}  // namespace t10pi::gui
