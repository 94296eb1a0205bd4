#include "window/main_window.h"

#include <QBoxLayout>
#include <QCollator>
#include <QDropEvent>
#include <QFileDialog>
#include <QLabel>
#include <QMimeData>
#include <QScreen>
#include <QSplitter>
#include <QStackedWidget>
#include <QStatusBar>
#include <algorithm>

#include "charts/chart_pane.h"
#include "details/details_pane.h"
#include "panels/table_pane.h"
#include "panels/verdict_header.h"
#include "state/settings.h"
#include "style/symbols.h"
#include "style/text.h"
#include "style/theme.h"
#include "window/notice_page.h"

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
      exporter_(session, *this),
      pages_(new QStackedWidget),
      notice_(new NoticePage(
          session, settings, [this] { browse(); }, [this](const QStringList& files) { open(files); })),
      charts_(new ChartPane(session)),
      tables_(new TablePane(session)),
      details_(new DetailsPane(session)),
      columns_(new QSplitter(Qt::Horizontal)),
      rows_(new QSplitter(Qt::Vertical)),
      status_(plain_label({}, true)),
      range_(plain_label({}, true)) {
  setWindowIcon(application_icon());
  setAcceptDrops(true);
  setContextMenuPolicy(Qt::NoContextMenu);
  pages_->addWidget(notice_);
  pages_->addWidget(build_results());
  setCentralWidget(pages_);
  status_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  for (QLabel* label : {status_, range_}) label->setContentsMargins(8, 0, 8, 0);
  statusBar()->setSizeGripEnabled(false);
  statusBar()->addWidget(status_, 1);
  statusBar()->addPermanentWidget(range_);
  build_menus();
  restore_layout();

  connect(&session, &Session::capture_changed, this, [this] { show_capture(); });
  connect(&session, &Session::view_changed, this, [this] { show_view(); });
  connect(&session, &Session::selection_changed, this, [this] { enable_actions(); });
  show_capture();
}

QWidget* MainWindow::build_results() {
  rows_->addWidget(charts_);
  rows_->addWidget(tables_);
  columns_->addWidget(rows_);
  columns_->addWidget(details_);
  columns_->setObjectName("columns");
  for (QSplitter* splitter : {rows_, columns_}) {
    splitter->setHandleWidth(1);
    splitter->setChildrenCollapsible(false);
  }
  auto* results = new QWidget;
  auto* layout = new QVBoxLayout(results);
  layout->setContentsMargins({});
  layout->setSpacing(0);
  layout->addWidget(new VerdictHeader(session_));
  layout->addWidget(columns_, 1);
  return results;
}

// Sizes beyond the window's act as proportions.
void MainWindow::reset_layout() {
  columns_->setSizes({6400, 3600});
  rows_->setSizes({5400, 4600});
}

void MainWindow::restore_layout() {
  resize(QSize(1440, 860).boundedTo(screen()->availableSize()));
  reset_layout();
  restoreGeometry(settings_.value("window/geometry").toByteArray());
  columns_->restoreState(settings_.value("window/columns").toByteArray());
  rows_->restoreState(settings_.value("window/rows").toByteArray());
}

void MainWindow::closeEvent(QCloseEvent* /*event*/) {
  settings_.set("window/geometry", saveGeometry());
  settings_.set("window/columns", columns_->saveState());
  settings_.set("window/rows", rows_->saveState());
}

void MainWindow::open(const QStringList& files) { session_.open({{file_paths(files)}}); }

// tcpdump numbers its parts 1, 2 ... 10, so digits count as numbers.
void MainWindow::open_unordered(QStringList files) {
  QCollator collator{QLocale(QLocale::English)};
  collator.setNumericMode(true);
  std::ranges::sort(files, collator);
  open(files);
}

void MainWindow::browse() {
  const QString folder = QFileInfo(settings_.recent().value(0).value(0, "./")).absolutePath();
  auto* dialog = new QFileDialog(this, tr("Open a Capture, or All Its Parts"), folder,
                                 tr("Captures (*.pcap* *.cap* *.gz *.zst *.lz4 *.snoop);;All files (*)"));
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  dialog->setFileMode(QFileDialog::ExistingFiles);
  connect(dialog, &QFileDialog::filesSelected, this,
          [this](const QStringList& files) { open_unordered(files); });
  dialog->open();
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
  if (local_files(*event->mimeData()).isEmpty()) return;
  event->setDropAction(Qt::CopyAction);
  event->accept();
}

void MainWindow::dropEvent(QDropEvent* event) {
  const QStringList files = local_files(*event->mimeData());
  if (files.isEmpty()) return;
  open_unordered(files);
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
  status_->setText(has(Needs::report) ? dotted({name, counted(totals.packets, "packet"),
                                                counted(totals.commands, "command")})
                                      : "");
  if (has(Needs::report) && session_.can_read_again()) {
    for (QString& file : files) file = QFileInfo(file).absoluteFilePath();
    settings_.add_recent(files);
  }
  pages_->setCurrentIndex(has(Needs::commands) ? 1 : 0);
  has(Needs::commands) ? charts_->setFocus() : notice_->refresh();
  enable_actions();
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
  range_->setText(has(Needs::commands) ? shown + folds : "");
}

}  // namespace t10pi::gui
