#include "window/main_window.h"

#include <QDropEvent>
#include <QFileInfo>
#include <QLabel>
#include <QMimeData>
#include <QScreen>
#include <QStackedWidget>
#include <QStatusBar>
#include <algorithm>

#include "style/symbols.h"
#include "style/text.h"
#include "style/theme.h"
#include "window/notice_page.h"
#include "window/opening.h"
#include "window/results_page.h"

namespace t10pi::gui {
namespace {

QStringList local_files(const QMimeData& dropped) {
  QStringList files;
  for (const QUrl& url : dropped.urls()) {
    if (url.isLocalFile()) files << url.toLocalFile();
  }
  return files;
}

}  // namespace

MainWindow::MainWindow(Session& session, Settings& settings)
    : session_(session),
      settings_(settings),
      pages_(new QStackedWidget),
      notice_(new NoticePage(session, settings)),
      results_(new ResultsPage(session, settings)),
      status_(plain_label({}, true)),
      range_(plain_label({}, true)),
      menus_(session, settings, *this, *notice_, *results_) {
  setWindowIcon(application_icon());
  setAcceptDrops(true);
  setContextMenuPolicy(Qt::NoContextMenu);
  pages_->addWidget(notice_);
  pages_->addWidget(results_);
  setCentralWidget(pages_);
  status_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  for (QLabel* label : {status_, range_}) label->setContentsMargins(8, 0, 8, 0);
  statusBar()->setSizeGripEnabled(false);
  statusBar()->addWidget(status_, 1);
  statusBar()->addPermanentWidget(range_);
  resize(QSize(1440, 860).boundedTo(screen()->availableSize()));
  restoreGeometry(settings.value("window/geometry").toByteArray());

  connect(&session, &Session::capture_changed, this, [this] { show_capture(); });
  connect(&session, &Session::view_changed, this, [this] { show_view(); });
  show_capture();
}

void MainWindow::closeEvent(QCloseEvent* /*event*/) {
  settings_.set("window/geometry", saveGeometry());
  results_->save_layout(settings_);
}

void MainWindow::open(const QStringList& files) { open_files(session_, files); }

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
  if (local_files(*event->mimeData()).isEmpty()) return;
  event->setDropAction(Qt::CopyAction);
  event->accept();
}

void MainWindow::dropEvent(QDropEvent* event) {
  const QStringList files = local_files(*event->mimeData());
  if (files.isEmpty()) return;
  open_unordered(session_, files);
  // Never a move, after which the file manager would delete the capture.
  event->setDropAction(Qt::CopyAction);
  event->accept();
}

void MainWindow::show_capture() {
  QStringList files = file_names(session_.source().input.paths);
  const QString name = capture_name(files);
  // Qt gives "[*]" a meaning in titles.
  setWindowTitle(name.isEmpty() ? "t10pi" : QString(name).replace("[*]", "[*][*]") + " - t10pi");
  const events::Totals& totals = session_.capture()->report.totals;
  status_->setText(session_.has_report() ? dotted({name, counted(totals.packets, "packet"),
                                                   counted(totals.commands, "command")})
                                         : "");
  if (session_.has_report() && session_.can_read_again()) {
    for (QString& file : files) file = QFileInfo(file).absoluteFilePath();
    settings_.add_recent(files);
  }
  pages_->setCurrentIndex(session_.has_commands() ? 1 : 0);
  session_.has_commands() ? results_->charts->setFocus() : notice_->refresh();
  show_view();
}

void MainWindow::show_view() {
  const TimeMap& map = session_.time_map();
  const Nanoseconds from = map.time(std::max(session_.view().begin, 0.0));
  const Nanoseconds to = map.time(std::min(session_.view().end, map.length()));
  const QString all = duration(map.time(map.length()) - map.time(0));
  const QString shown = session_.view() == session_.whole()
                            ? tr("Showing all %1").arg(all)
                            : tr("Showing %1 of %2").arg(duration(std::max<Nanoseconds>(to - from, 0)), all);
  const QString folds =
      map.folds().empty() ? "" : ", with " + counted(map.folds().size(), "pause") + " folded";
  range_->setText(session_.has_commands() ? shown + folds : "");
}

}  // namespace t10pi::gui
