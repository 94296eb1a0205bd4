#include "panels/cause_chips.h"

#include <QMenu>
#include <QToolButton>
#include <algorithm>

#include "report/wording.h"
#include "state/session.h"
#include "style/symbols.h"
#include "style/text.h"

namespace t10pi::gui {
namespace {

QToolButton* new_chip(QWidget* parent) {
  auto* chip = new QToolButton(parent);
  chip->setProperty("chip", true);
  chip->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  chip->setIconSize({13, 13});
  return chip;
}

Filter filter_for(const report::CauseCount& cause) {
  Filter filter{.result = result_of(cause.severity)};
  for (const causes::CauseInfo& known : causes::all_causes()) {
    if (known.name == cause.name) filter.cause = known.cause;
  }
  for (const events::CommandFinding& finding : cause.first.command_findings) {
    if (!filter.cause && name(finding.kind) == cause.name) filter.kind = Kind::of(finding.kind);
  }
  return filter;
}

}  // namespace

CauseChips::CauseChips(Session& session) : session_(session), more_(new_chip(this)) {
  setObjectName("causes");
  more_->setToolButtonStyle(Qt::ToolButtonTextOnly);
  more_->setPopupMode(QToolButton::InstantPopup);
  more_->setMenu(new QMenu(more_));
  setFixedHeight(fontMetrics().height() + 8);
  connect(&session, &Session::capture_changed, this, [this] { show_causes(); });
}

void CauseChips::show_causes() {
  qDeleteAll(chips_);
  chips_.clear();
  for (const report::CauseCount& cause : session_.capture()->report.causes) {
    QToolButton* chip = chips_.emplace_back(new_chip(this));
    auto* action =
        new QAction(symbol_icon(result_of(cause.severity)),
                    QString("%1 (%2)").arg(capitalised(cause.title), grouped(cause.findings)), chip);
    const QString side = cause.side ? tr("\nSuspect the %1 side.").arg(text(name(*cause.side))) : QString();
    action->setToolTip(
        as_tool_tip(text(report::cause_text(cause)) + '.' + side + tr("\nClick to list only these.")));
    action->setIconText(' ' + action->text());
    action->setCheckable(true);
    chip->setDefaultAction(action);
    const Filter filter = filter_for(cause);
    connect(action, &QAction::triggered, this, [this, filter](bool on) {
      session_.set_filter(on ? filter : Filter{});
      if (on) session_.select_first();
    });
    connect(&session_, &Session::filter_changed, action,
            [this, action, filter] { action->setChecked(session_.filter() == filter); });
  }
  setVisible(!chips_.empty());
  arrange();
}

void CauseChips::resizeEvent(QResizeEvent* /*event*/) { arrange(); }

void CauseChips::arrange() {
  constexpr int spacing = 6;
  more_->menu()->clear();
  more_->setText(tr("%1 more…").arg(chips_.size()));
  int left = 0;
  for (QToolButton* chip : chips_) {
    const int size = chip->sizeHint().width();
    const int reserved = chip == chips_.back() ? 0 : more_->sizeHint().width() + spacing;
    const bool fits = more_->menu()->isEmpty() && left + size + reserved <= width();
    chip->setVisible(fits);
    if (fits) {
      chip->setGeometry(left, 0, size, height());
      left += size + spacing;
    } else {
      more_->menu()->addAction(chip->defaultAction());
    }
  }
  more_->setText(tr("%1 more…").arg(more_->menu()->actions().size()));
  more_->setGeometry(left, 0, more_->sizeHint().width(), height());
  more_->setVisible(!more_->menu()->isEmpty());
}

}  // namespace t10pi::gui
