#include "details/history_view.h"

#include <QEvent>
#include <QScrollBar>

#include "details/html.h"
#include "style/text.h"

namespace t10pi::gui {
namespace {

QString history_row(const QStringList& cells, bool selected) {
  const QString cell = "<td style='padding:2px 6px'>";
  return (selected ? "<tr style='background:" + colours().selection.name() + "'>" : "<tr>") + cell +
         cells.join("</td>" + cell) + "</td></tr>";
}

// A block of several intervals shows the guard of one.
QString guard_in(const scan::BlockEvent& event, std::size_t interval) {
  if (interval >= event.guards.size()) return {};
  return html::fixed(QString("0x%1").arg(event.guards[interval], event.guard_digits, 16, QChar('0')));
}

QString outcome_of(const scan::BlockEvent& event) {
  QStringList parts{event.remark.empty() ? title(event.result) : capitalised(event.remark)};
  if (!event.succeeded) parts << text(event.status);
  return html::coloured(event.result == events::Result::no_pi ? colours().muted : colours().of(event.result),
                        parts.join("; ").toHtmlEscaped());
}

QString history_table(const Session& session, const scan::BlockHistory& history) {
  const IntervalCell* const cell = session.interval();
  const std::size_t interval =
      cell != nullptr && cell->captured != nullptr ? cell->captured->interval.interval : 0;
  const bool several =
      std::ranges::any_of(history.events, [](const auto& event) { return event.guards.size() > 1; });
  QString rows = history_row({html::muted("No."), html::muted("Time"), html::muted("Command"),
                              html::muted("Guard"), html::muted("This block")},
                             false);
  for (const scan::BlockEvent& event : history.events) {
    rows += history_row(
        {html::link(event.command, QString::number(event.command)),
         html::unbroken(seconds(event.start.time - session.store().origin)),
         html::unbroken(text(event.name).toHtmlEscaped()), guard_in(event, interval), outcome_of(event)},
        event.command == session.command()->number);
  }
  QString heading = QString("<b>LBA %1</b>: %2")
                        .arg(history.lba.value)
                        .arg(counted(history.events.size() + history.left_out, "command"));
  if (history.left_out != 0)
    heading += QString(", of which %1 are not listed").arg(grouped(history.left_out));
  if (several) heading += html::muted(QString("; the guards are those of interval %1").arg(interval));
  return heading + "<table cellspacing='0' width='100%' style='margin-top:4px'>" + rows + "</table>";
}

}  // namespace

HistoryView::HistoryView(Session& session) : session_(session) {
  setObjectName("history");
  setAccessibleName(tr("History of the block"));
  setFrameShape(QFrame::NoFrame);
  setOpenLinks(false);
  document()->setDocumentMargin(12);
  job_.on_failure = [this](const QString& cause) { take({.error = cause.toStdString()}); };
  // The link is still being handled when the selection replaces the text.
  connect(
      this, &QTextBrowser::anchorClicked, this,
      [this](const QUrl& link) {
        if (block_) session_.go_to({link.toString().toULongLong(), block_->second});
      },
      Qt::QueuedConnection);
  connect(&session, &Session::capture_changed, this, [this] {
    job_.abandon();
    block_.reset();
  });
  for (const auto change : {&Session::selection_changed, &Session::readback_changed})
    connect(&session, change, this, [this] { look_up(); });
}

void HistoryView::showEvent(QShowEvent* event) {
  QTextBrowser::showEvent(event);
  look_up();
}

void HistoryView::changeEvent(QEvent* event) {
  QTextBrowser::changeEvent(event);
  if (event->type() == QEvent::StyleChange && isVisible()) refresh();
}

void HistoryView::look_up() {
  const std::optional<pi::Lba> lba = session_.block();
  if (!isVisible() || !lba) return;
  const std::pair block{session_.command()->lane, *lba};
  if (std::exchange(block_, block) != block) {
    result_ = {};
    if (session_.can_read_again()) {
      job_.start([this, block, capture = session_.capture()](const scan::Control& control) {
        return [this, found = capture->history(block.first, block.second, control)] { take(found); };
      });
    } else {
      result_.error = "The history cannot be shown: the capture came through a pipe, or its file is gone.";
    }
  }
  refresh();
}

void HistoryView::take(scan::HistoryResult result) {
  result_ = std::move(result);
  refresh();
}

void HistoryView::refresh() {
  if (session_.command() == nullptr) return;
  const int scrolled = verticalScrollBar()->value();
  const QString problem = html::muted(safe(result_.error.value_or("")).toHtmlEscaped());
  setHtml(job_.busy() ? html::muted(tr("Looking for the commands that touched this block…"))
                      : (result_.history ? history_table(session_, *result_.history) : QString()) + problem);
  verticalScrollBar()->setValue(scrolled);
}

}  // namespace t10pi::gui
