#include "window/main_window.h"

#include <QBoxLayout>
#include <QDropEvent>
#include <QLabel>
#include <QMimeData>
#include <QScreen>
#include <QStackedWidget>
#include <QStatusBar>
#include <QTabBar>
#include <algorithm>

#include "pair/pair_page.h"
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
      pair_(new PairPage(session)),
      status_(plain_label({}, true)),
      range_(plain_label({}, true)),
      menus_(session, settings, *this, *notice_, *results_) {
  setWindowIcon(application_icon());
  setAcceptDrops(true);
  setContextMenuPolicy(Qt::NoContextMenu);
  pages_->addWidget(notice_);
  pages_->addWidget(results_);
  pages_->addWidget(pair_);
  setCentralWidget(new QWidget);
  auto* column = new QVBoxLayout(centralWidget());
  column->setContentsMargins({});
  column->setSpacing(0);
  column->addWidget(pair_->tabs());
  column->addWidget(pages_, 1);
  status_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  for (QLabel* label : {status_, range_}) label->setContentsMargins(8, 0, 8, 0);
  statusBar()->setSizeGripEnabled(false);
  statusBar()->addWidget(status_, 1);
  statusBar()->addPermanentWidget(range_);
  resize(QSize(1440, 860).boundedTo(screen()->availableSize()));
  restoreGeometry(settings.value("window/geometry").toByteArray());

  connect(&session, &Session::capture_changed, this, [this] { show_capture(); });
  connect(&session, &Session::view_changed, this, [this] { show_view(); });
  connect(&session.pair(), &Pair::visit_changed, this, [this] { show_page(); });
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
  if (session_.has_report() && session_.can_read_again())
    settings_.add_recent(recent_entry(session_.source()));
  show_page();
}

void MainWindow::show_page() {
  const Pair& pair = session_.pair();
  const auto name_of = [](const scan::Input& input) { return capture_name(file_names(input.paths)); };
  QString name = source_name(session_.source());
  QString status = session_.has_report() ? name : QString();
  if (pair.in_front()) {
    status = name =
        tr("%1 against %2")
            .arg(name_of(pair.input(compare::Point::first)), name_of(pair.input(compare::Point::second)));
    pages_->setCurrentWidget(pair_);
    pair_->setFocus();
  } else {
    const events::Totals& totals = session_.capture()->report.totals;
    if (session_.has_report() && !session_.source().dump)
      status = dotted({name, counted(totals.packets, "packet"), counted(totals.commands, "command")});
    pages_->setCurrentIndex(session_.has_commands() ? 1 : 0);
    session_.has_commands() ? results_->charts->setFocus() : notice_->refresh();
  }
  // Qt gives "[*]" a meaning in titles.
  setWindowTitle(name.isEmpty() ? "t10pi" : name.replace("[*]", "[*][*]") + " - t10pi");
  status_->setText(status);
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
  range_->setText(pages_->currentWidget() == results_ && !session_.store().is_dump() ? shown + folds : "");
}

}  // namespace t10pi::gui
