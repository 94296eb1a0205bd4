#include "details/details_pane.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPainter>
#include <QStackedWidget>
#include <QTabBar>
#include <QTextBrowser>

#include "details/description.h"
#include "details/hex_view.h"
#include "details/history_view.h"
#include "details/interval_strip.h"
#include "style/symbols.h"
#include "style/text.h"
#include "style/theme.h"

namespace t10pi::gui {
namespace {

QTextBrowser* new_browser(const char* name, const QString& purpose, int margin) {
  auto* browser = new QTextBrowser;
  browser->setObjectName(name);
  browser->setAccessibleName(purpose);
  browser->setFrameShape(QFrame::NoFrame);
  browser->setOpenLinks(false);
  browser->document()->setDocumentMargin(margin);
  return browser;
}

QString interval_count(const Session& session) {
  const CommandRow& command = *session.command();
  const std::uint64_t all = std::uint64_t{command.intervals} + command.unverified;
  const IntervalCell* const cell = session.interval();
  const char* const noun = command.tape ? "block" : "interval";
  if (cell == nullptr) return counted(all, noun);
  QString count = QString("%1 %2 of %3").arg(capitalised(noun), grouped(cell->offset + 1), grouped(all));
  const auto errors =
      std::ranges::count(session.readback()->cells, events::Result::error, &IntervalCell::result);
  return errors == 0 ? count
                     : dotted({count, QString("%1 wrong").arg(grouped(static_cast<std::uint64_t>(errors)))});
}

}  // namespace

DetailsPane::DetailsPane(Session& session)
    : session_(session),
      symbol_(new QLabel),
      title_(plain_label()),
      number_(plain_label({}, true)),
      description_(new_browser("description", tr("Details of the command"), 2)),
      count_(plain_label({}, true)),
      strip_(new IntervalStrip(session)),
      comparison_(new QLabel),
      tabs_(new QTabBar),
      pages_(new QStackedWidget),
      bytes_(new HexView),
      unit_(new_browser("about_unit", tr("About the unit"), 12)) {
  title_->setObjectName("command_title");
  title_->setFont(scaled(font(), 1.15, true));
  title_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  comparison_->setObjectName("comparison");
  comparison_->setTextFormat(Qt::RichText);
  comparison_->setWordWrap(true);
  comparison_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  for (QLabel* label : {count_, comparison_}) label->setContentsMargins(2, 0, 2, 0);
  count_->setContentsMargins(2, 6, 2, 0);

  tabs_->setObjectName("detail_tabs");
  tabs_->setDrawBase(false);
  tabs_->setExpanding(false);
  tabs_->setFocusPolicy(Qt::TabFocus);
  for (const char* label : {"Bytes", "History of the block", "Unit"}) tabs_->addTab(label);
  for (QWidget* page : std::initializer_list<QWidget*>{bytes_, new HistoryView(session), unit_})
    pages_->addWidget(page);

  auto* heading = new QHBoxLayout;
  heading->setContentsMargins(2, 0, 2, 2);
  heading->setSpacing(7);
  heading->addWidget(symbol_);
  heading->addWidget(title_, 1);
  heading->addWidget(number_);
  auto* upper = new QVBoxLayout;
  upper->setContentsMargins(10, 9, 10, 0);
  upper->setSpacing(3);
  upper->addLayout(heading);
  for (QWidget* part : std::initializer_list<QWidget*>{description_, count_, strip_, comparison_})
    upper->addWidget(part);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->setSpacing(0);
  layout->setSizeConstraint(QLayout::SetNoConstraint);
  layout->addLayout(upper);
  layout->addWidget(tabs_);
  layout->addWidget(pages_, 1);

  connect(description_, &QTextBrowser::anchorClicked, this,
          [this](const QUrl& link) { session_.go_to({link.toString().toULongLong()}); });
  connect(tabs_, &QTabBar::currentChanged, this, [this](int page) {
    wanted_ = static_cast<Page>(page);
    refresh();
  });
  for (const auto signal :
       {&Session::capture_changed, &Session::selection_changed, &Session::readback_changed}) {
    connect(&session, signal, this, [this] { refresh(); });
  }
}

void DetailsPane::focus_intervals() { strip_->isVisible() ? strip_->setFocus() : description_->setFocus(); }

void DetailsPane::toggle_history() {
  wanted_ = tabs_->currentIndex() == history ? bytes : history;
  refresh();
  pages_->currentWidget()->setFocus();
}

QSize DetailsPane::minimumSizeHint() const {
  return {27 * fontMetrics().height(), 26 * fontMetrics().height()};
}

void DetailsPane::refresh() {
  const IntervalCell* const cell = session_.interval();
  const bool has_bytes = cell != nullptr && cell->captured != nullptr &&
                         cell->captured->bytes.size() >= cell->captured->interval.wire_length();
  bytes_->show_bytes(has_bytes ? ShownBytes::of({session_.readback(), cell->captured}) : ShownBytes());
  const CommandRow* const command = session_.command();
  if (command == nullptr) return;

  symbol_->setPixmap(QPixmap::fromImage(symbol_image(command->result, 18, devicePixelRatioF())));
  title_->setText(text(session_.store().names[command->name]));
  number_->setText(session_.store().is_dump()
                       ? title(command->result)
                       : dotted({title(command->result), tr("command %1").arg(command->number)}));
  // Setting the same text again would scroll it to the top.
  if (const QString html = describe_command(session_); std::exchange(shown_description_, html) != html)
    description_->setHtml(html);
  const bool has_intervals = command->intervals != 0 || command->unverified != 0;
  count_->setText(has_intervals ? interval_count(session_) : QString());
  count_->setVisible(has_intervals);
  strip_->setVisible(has_intervals);
  strip_->update();
  comparison_->setText(describe_interval(session_));
  offer_pages(has_bytes || (has_intervals && session_.reading_back()));
  fit_description();
}

void DetailsPane::offer_pages(bool has_bytes) {
  const QSignalBlocker quiet(tabs_);
  tabs_->setTabVisible(bytes, has_bytes);
  tabs_->setTabVisible(history, session_.block().has_value());
  const Page page = tabs_->isTabVisible(wanted_) ? wanted_ : has_bytes ? bytes : unit;
  tabs_->setCurrentIndex(page);
  pages_->setCurrentIndex(page);
  if (page == unit) unit_->setHtml(describe_unit(session_));
}

// The description gets all the height that it needs, as long as a few lines of bytes still fit.
void DetailsPane::fit_description() {
  const std::unique_ptr<QTextDocument> measured(description_->document()->clone());
  measured->setDocumentMargin(2);
  measured->setTextWidth(width() - 20);
  const int others = tabs_->sizeHint().height() + title_->sizeHint().height() + count_->sizeHint().height() +
                     strip_->height() + comparison_->heightForWidth(width() - 20) +
                     bytes_->minimumSizeHint().height() + 30;
  const int needed = static_cast<int>(measured->size().height()) + 2;
  const int room = std::max(4 * fontMetrics().height(), height() - others);
  description_->setVerticalScrollBarPolicy(needed > room ? Qt::ScrollBarAlwaysOn : Qt::ScrollBarAlwaysOff);
  description_->setFixedHeight(std::min(needed, room));
}

void DetailsPane::resizeEvent(QResizeEvent* /*event*/) { fit_description(); }

void DetailsPane::changeEvent(QEvent* event) {
  if (event->type() == QEvent::StyleChange) refresh();
}

void DetailsPane::paintEvent(QPaintEvent* /*event*/) { QPainter(this).fillRect(rect(), colours().base); }

}  // namespace t10pi::gui
