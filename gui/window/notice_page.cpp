#include "window/notice_page.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPainter>
#include <QProgressBar>
#include <QPushButton>
#include <QToolButton>

#include "state/session.h"
#include "state/settings.h"
#include "style/symbols.h"
#include "style/text.h"
#include "style/theme.h"
#include "window/opening.h"

namespace t10pi::gui {
namespace {

constexpr int progress_steps = 1000;
constexpr int notice_width = 560;

}  // namespace

NoticePage::NoticePage(Session& session, const Settings& settings)
    : session_(session),
      settings_(settings),
      icon_(new QLabel),
      heading_(plain_label()),
      message_(plain_label()),
      advice_(plain_label({}, true)),
      progress_(new QProgressBar),
      button_(new QPushButton),
      recent_(new QWidget) {
  setObjectName("notice");
  heading_->setObjectName("notice_heading");
  message_->setObjectName("notice_message");
  button_->setObjectName("notice_button");
  heading_->setFont(scaled(font(), 1.7, true));
  progress_->setTextVisible(false);
  button_->setAutoDefault(true);
  button_->setMinimumSize(150, fontMetrics().height() + 16);
  (new QVBoxLayout(recent_))->setSpacing(2);

  auto* column = new QVBoxLayout;
  column->setSpacing(12);
  column->addStrut(notice_width);
  column->addStretch(2);
  for (QLabel* label : {icon_, heading_, message_, advice_}) {
    label->setAlignment(Qt::AlignCenter);
    label->setWordWrap(true);
    label->setFixedWidth(notice_width);
    label->setTextInteractionFlags(Qt::TextSelectableByMouse);
    column->addWidget(label);
  }
  column->addWidget(progress_);
  column->addSpacing(6);
  column->addWidget(button_, 0, Qt::AlignCenter);
  column->addWidget(recent_);
  column->addStretch(3);
  auto* layout = new QHBoxLayout(this);
  layout->addStretch(1);
  layout->addLayout(column);
  layout->addStretch(1);

  connect(button_, &QPushButton::clicked, this, [this] {
    session_.loading() ? session_.stop_loading() : browse_captures(session_, settings_, *window());
  });
  connect(&session, &Session::progressed, this,
          [this](const scan::Progress& progress) { show_progress(progress); });
}

void NoticePage::refresh() {
  const QString name = source_name(session_.source());
  const report::CaptureReport& report = session_.capture()->report;
  if (session_.loading()) {
    say(application_icon(), tr("Checking %1").arg(name), " ",
        tr("Cancelling shows what has been read so far."));
    progress_->setRange(0, 0);
  } else if (name.isEmpty()) {
    say(application_icon(), tr("Open a capture"),
        tr("t10pi verifies the T10 protection information and tape CRCs in a capture of SCSI or NVMe "
           "traffic, and shows when and where they went wrong."),
        tr("Drop a capture or a block dump here. Several files are read as the parts of one."));
  } else if (!session_.failure().isEmpty() || report.error) {
    say(symbol_icon(events::Result::error), tr("Cannot read %1").arg(name),
        report.error ? text(report.judgement.summary) : session_.failure(),
        session_.source().dump
            ? tr("File > Set Format gives the layout, and File > Open Block Dump the PI "
                 "file and the first LBA.")
            : tr("t10pi reads the files that tcpdump, dumpcap and Wireshark write. For "
                 "raw blocks, use File > Open Block Dump, and for a kernel log, \"t10pi log\"."));
  } else {
    const std::vector<Warning>& warnings = report.warnings;
    const bool fails = report.judgement.verdict == report::Verdict::fail;
    say(symbol_icon(fails ? events::Result::error : events::Result::warning),
        tr("%1: no commands in %2").arg(fails ? "Fail" : "Inconclusive", name),
        text(report.judgement.summary),
        text(report.judgement.advice + (warnings.empty() ? "" : "\n\n" + warnings.front().message)));
  }
  progress_->setVisible(session_.loading());
  button_->setText(session_.loading() ? tr("Cancel") : tr("Open…"));
  button_->setFocus();
  list_recent();
}

void NoticePage::say(const QIcon& icon, const QString& heading, const QString& message,
                     const QString& advice) {
  icon_->setPixmap(icon.pixmap({72, 72}, devicePixelRatioF()));
  heading_->setText(heading);
  message_->setText(message);
  advice_->setText(advice);
}

void NoticePage::show_progress(const scan::Progress& progress) {
  if (progress.bytes_total != 0) {
    progress_->setRange(0, progress_steps);
    progress_->setValue(static_cast<int>(progress.bytes_read * progress_steps / progress.bytes_total));
  }
  message_->setText(progress_text(progress));
}

void NoticePage::list_recent() {
  // One of these may be the button that was just clicked.
  for (QWidget* old : recent_->findChildren<QWidget*>()) {
    old->hide();
    old->deleteLater();
  }
  const QList<QStringList> captures =
      session_.loading() ? QList<QStringList>() : settings_.recent().mid(0, 5);
  auto* layout = static_cast<QVBoxLayout*>(recent_->layout());
  if (!captures.isEmpty()) layout->addWidget(plain_label(tr("Recent"), true), 0, Qt::AlignCenter);
  for (const QStringList& files : captures) {
    auto* entry = new QToolButton;
    entry->setText(as_menu_text(
        fontMetrics().elidedText(source_name(recent_source(files)), Qt::ElideMiddle, notice_width - 40)));
    entry->setToolTip(as_tool_tip(files.front()));
    connect(entry, &QToolButton::clicked, this, [this, files] { session_.open(recent_source(files)); });
    layout->addWidget(entry, 0, Qt::AlignCenter);
  }
}

void NoticePage::paintEvent(QPaintEvent* /*event*/) { QPainter(this).fillRect(rect(), colours().base); }

}  // namespace t10pi::gui
