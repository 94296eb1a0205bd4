#include "charts/chart_pane.h"

#include <QBoxLayout>
#include <QPainter>
#include <QStackedWidget>
#include <QTabBar>

#include "charts/lba_chart.h"
#include "charts/overview.h"
#include "charts/timeline.h"
#include "style/symbols.h"
#include "style/text.h"
#include "style/theme.h"

namespace t10pi::gui {
namespace {

// Explains the results that the capture has. Where room is short, the milder ones go first.
class Legend final : public QWidget {
 public:
  explicit Legend(const Session& session) {
    connect(&session, &Session::capture_changed, this, [this, &session] {
      present_ = {};
      dump_ = session.store().is_dump();
      for (const CommandRow& command : session.store().commands) {
        present_[command.band == Band::read ? 0 : 1] |= only(command.result);
      }
      update();
    });
  }

 private:
  void paintEvent(QPaintEvent* /*event*/) override {
    using enum events::Result;
    QPainter painter(this);
    painter.setFont(scaled(font(), 0.92));
    int right = width() - 8;
    const auto entry = [&](events::Result result, Band band, const QString& label) {
      const int left = right - painter.fontMetrics().horizontalAdvance(label) - 19;
      if (left < 0) return;
      const QRect key(left, height() / 2 - 7, 14, 14);
      if (is_flagged(result)) {
        paint_symbol(painter, key, result);
      } else {
        paint_bar(painter, key.adjusted(0, 3, 0, -2), result, colours().of(result, band));
      }
      painter.setPen(colours().muted);
      painter.drawText(QRect(left + 19, 0, width(), height()), Qt::AlignVCenter, label);
      right = left - 12;
    };
    for (const events::Result result : {error, warning, note, unverified, no_pi}) {
      if (((present_[0] | present_[1]) & only(result)) != 0) entry(result, Band::other, title(result));
    }
    if ((present_[1] & only(good)) != 0) entry(good, Band::write, tr("Good write"));
    if ((present_[0] & only(good)) != 0) entry(good, Band::read, dump_ ? tr("Good") : tr("Good read"));
  }

  std::array<ResultSet, 2> present_{};  // Among reads, and among the rest.
  bool dump_ = false;
};

}  // namespace

ChartPane::ChartPane(Session& session) : tabs_(new QTabBar), charts_(new QStackedWidget) {
  setAutoFillBackground(true);
  tabs_->setObjectName("chart_tabs");
  tabs_->setDrawBase(false);
  tabs_->setExpanding(false);
  tabs_->setFocusPolicy(Qt::TabFocus);
  const auto add = [this](LaneChart* chart, const char* name, const QString& label) {
    chart->setObjectName(name);
    chart->setAccessibleName(label);
    charts_->addWidget(chart);
    tabs_->addTab(label);
  };
  add(new Timeline(session), "timeline", tr("Timeline"));
  add(new LbaChart(session), "lba_chart", tr("LBA over time"));
  setFocusProxy(charts_->currentWidget());
  connect(tabs_, &QTabBar::currentChanged, this, [this](int page) {
    charts_->setCurrentIndex(page);
    setFocusProxy(charts_->currentWidget());
  });
  connect(&session, &Session::capture_changed, this, [this, &session] {
    const bool dump = session.store().is_dump();
    if (dump) tabs_->setCurrentIndex(timeline);
    tabs_->setTabText(timeline, dump ? tr("By address") : tr("Timeline"));
    tabs_->setTabVisible(lba, !dump);
  });

  auto* top = new QHBoxLayout;
  top->addWidget(tabs_);
  top->addWidget(new Legend(session), 1);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->setSpacing(0);
  layout->addLayout(top);
  layout->addWidget(new Overview(session));
  layout->addWidget(charts_, 1);
}

void ChartPane::show_page(Page page) {
  if (tabs_->isTabVisible(page)) tabs_->setCurrentIndex(page);
  setFocus();
}

QImage ChartPane::picture() { return grab().toImage(); }

}  // namespace t10pi::gui
