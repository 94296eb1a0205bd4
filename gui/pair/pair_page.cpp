#include "pair/pair_page.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPainter>
#include <QSplitter>
#include <QTabBar>

#include "compare/writers.h"
#include "pair/difference_view.h"
#include "panels/badge.h"
#include "panels/table_view.h"
#include "panels/tables.h"
#include "style/text.h"
#include "style/theme.h"

namespace t10pi::gui {
namespace {

std::pair<QString, events::Result> verdict_on(const compare::Comparison& comparison) {
  if (comparison.error) return {"ERROR", events::Result::error};
  if (comparison.verdict == compare::Verdict::differs) return {"DIFFERS", events::Result::error};
  if (comparison.verdict == compare::Verdict::alike && !comparison.stopped)
    return {"ALIKE", events::Result::good};
  return {"INCONCLUSIVE", events::Result::warning};
}

}  // namespace

PairPage::PairPage(Session& session)
    : session_(session),
      tabs_(new QTabBar),
      badge_(new Badge("pair_verdict")),
      headline_(plain_label()),
      conclusions_(plain_label()),
      table_(new TableView([this](Index item) { choose(item); })),
      difference_(new DifferenceView([this](compare::Point point) { visit(point); })) {
  tabs_->setObjectName("pair_tabs");
  tabs_->setDrawBase(false);
  tabs_->setExpanding(false);
  tabs_->setFocusPolicy(Qt::TabFocus);
  for (int tab = 0; tab < 3; ++tab) tabs_->addTab({});
  headline_->setObjectName("pair_summary");
  headline_->setFont(scaled(font(), 1.12, true));
  conclusions_->setObjectName("conclusions");
  table_->setObjectName("differences");
  table_->setAccessibleName(tr("Differences"));
  setFocusProxy(table_);

  auto* words = new QVBoxLayout;
  words->setSpacing(4);
  for (QLabel* label : {headline_, conclusions_}) {
    label->setWordWrap(true);
    label->setTextInteractionFlags(Qt::TextSelectableByMouse);
    words->addWidget(label);
  }
  auto* header = new QHBoxLayout;
  header->setContentsMargins(12, 8, 14, 9);
  header->setSpacing(14);
  header->addWidget(badge_);
  header->addLayout(words, 1);
  auto* panes = new QSplitter(Qt::Vertical);
  panes->setHandleWidth(1);
  panes->setChildrenCollapsible(false);
  panes->addWidget(table_);
  panes->addWidget(difference_);
  panes->setSizes({3000, 7000});
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->setSpacing(0);
  layout->addLayout(header);
  layout->addWidget(panes, 1);

  connect(tabs_, &QTabBar::currentChanged, this, [this](int tab) {
    tab == 0 ? session_.pair().visit(std::nullopt) : visit(static_cast<compare::Point>(tab - 1));
  });
  connect(&session.pair(), &Pair::changed, this, [this] { show_result(); });
  connect(&session.pair(), &Pair::visit_changed, this, [this] { show_tabs(); });
  connect(&session.pair(), &Pair::progressed, this, [this](const scan::Progress& progress) {
    conclusions_->setText(progress_text(progress) +
                          tr(". Esc cancels, and shows what has been compared so far."));
  });
  show_tabs();
}

void PairPage::show_result() {
  const std::shared_ptr<const compare::Comparison>& result = session_.pair().result();
  badge_->setVisible(result != nullptr);
  headline_->setText(result ? text(compare::headline(*result)) : tr("Comparing…"));
  QStringList lines;
  if (result) {
    const auto [word, like] = verdict_on(*result);
    badge_->show_verdict(word, like);
    lines << text(compare::counts_text(*result));
    for (const std::string& line : compare::conclusions(*result)) lines << text(line);
  }
  conclusions_->setText(lines.join('\n'));
  table_->set_table(differences_table(result ? result : std::make_shared<compare::Comparison>()),
                    result ? tr("No differences.") : QString());
  choose(result && !result->differences.empty() ? 0 : no_index);
  table_->show_item(chosen_);
}

void PairPage::show_tabs() {
  const Pair& pair = session_.pair();
  const QSignalBlocker quiet(tabs_);
  const compare::Comparison* const result = pair.result().get();
  tabs_->setTabText(0,
                    result == nullptr
                        ? tr("Differences")
                        : tr("Differences (%1)").arg(grouped(result->differences.size() + result->unlisted)));
  for (const compare::Point point : {compare::Point::first, compare::Point::second}) {
    const int tab = 1 + static_cast<int>(point);
    tabs_->setTabText(tab, capitalised(name(point)) + ": " +
                               as_menu_text(capture_name(file_names(pair.input(point).paths))));
    tabs_->setTabEnabled(tab, is_rereadable(pair.input(point)));
  }
  const std::optional<compare::Point> visited = pair.visited();
  tabs_->setCurrentIndex(visited ? 1 + static_cast<int>(*visited) : 0);
  tabs_->setVisible(pair.is_open());
}

void PairPage::choose(Index item) {
  chosen_ = item;
  const std::shared_ptr<const compare::Comparison>& result = session_.pair().result();
  difference_->show_difference({result, item == no_index ? nullptr : &result->differences[item]});
}

void PairPage::visit(compare::Point point) {
  if (!is_rereadable(session_.pair().input(point))) return;
  Session::Target target;
  if (chosen_ != no_index) {
    const compare::Difference& chosen = session_.pair().result()->differences[chosen_];
    target = {point == compare::Point::first ? chosen.first_command : chosen.second_command, chosen.lba};
  }
  session_.visit(point, target);
}

void PairPage::paintEvent(QPaintEvent* /*event*/) { QPainter(this).fillRect(rect(), colours().base); }

}  // namespace t10pi::gui
