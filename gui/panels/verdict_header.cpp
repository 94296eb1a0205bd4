#include "panels/verdict_header.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPainter>

#include "panels/badge.h"
#include "panels/cause_chips.h"
#include "report/verdict.h"
#include "report/wording.h"
#include "state/session.h"
#include "style/symbols.h"
#include "style/text.h"
#include "style/theme.h"

namespace t10pi::gui {
namespace {

// Whose colour and symbol a verdict borrows.
events::Result verdict_result(report::Verdict verdict) {
  if (verdict == report::Verdict::pass) return events::Result::good;
  return verdict == report::Verdict::inconclusive ? events::Result::warning : events::Result::error;
}

// Verified, escaped and unverified intervals, to scale. A share that is not 0 is never too thin to see.
class CoverageBar final : public QWidget {
 public:
  explicit CoverageBar(const Session& session) : session_(session) {
    setFixedHeight(7);
    connect(&session, &Session::capture_changed, this, [this] { update(); });
  }

 private:
  void paintEvent(QPaintEvent* /*event*/) override {
    const events::Totals& totals = session_.capture()->report.totals;
    const auto all = static_cast<double>(totals.intervals + totals.unverified);
    QPainter painter(this);
    QRect rest = rect();
    const auto take = [&](std::uint64_t count, events::Result result) {
      if (count == 0) return;
      QRect part = rest;
      part.setLeft(std::max(
          0, rest.right() - std::max(4, static_cast<int>(static_cast<double>(count) / all * width()))));
      paint_bar(painter, part, result, colours().of(result));
      rest.setRight(part.left() - 2);
    };
    take(totals.unverified, events::Result::unverified);
    take(totals.escaped, events::Result::no_pi);
    if (totals.verified() != 0 || all == 0)
      painter.fillRect(rest, all == 0 ? colours().line : colours().read);
  }

  const Session& session_;
};

QStringList unchecked(const report::CaptureReport& report) {
  const events::Totals& totals = report.totals;
  QStringList lines;
  for (std::size_t reason = 0; reason < events::unverified_reason_count; ++reason) {
    if (totals.unverified_by_reason[reason] == 0) continue;
    const auto why = static_cast<events::UnverifiedReason>(reason);
    lines << QString("%1 unverified: %2. %3")
                 .arg(grouped(totals.unverified_by_reason[reason]), text(title(why)), text(advice(why)));
  }
  if (totals.unprotected_commands != 0)
    lines << counted(totals.unprotected_commands, "command") + " moved data without PI.";
  if (totals.bytes_without_command != 0) {
    lines << counted(totals.bytes_without_command, "byte") +
                 " of data came without a command, and went unchecked.";
  }
  for (const auto& [kind, frames] : totals.unread_by_kind)
    lines << QString("%1 could not be read, and may hide storage traffic: %2.")
                 .arg(counted(frames, "frame"), safe(kind));
  return lines;
}

}  // namespace

VerdictHeader::VerdictHeader(Session& session)
    : session_(session),
      badge_(new Badge("verdict")),
      summary_(plain_label()),
      advice_(plain_label({}, true)),
      patterns_(plain_label()),
      coverage_(plain_label({}, true)) {
  summary_->setObjectName("summary");
  advice_->setObjectName("advice");
  patterns_->setObjectName("patterns");
  coverage_->setObjectName("coverage");
  summary_->setFont(scaled(font(), 1.12, true));
  for (QLabel* label : {summary_, advice_, patterns_}) {
    label->setWordWrap(true);
    label->setTextInteractionFlags(Qt::TextSelectableByMouse);
  }
  auto* covered = new QVBoxLayout;
  covered->setSpacing(3);
  covered->addWidget(coverage_);
  covered->addWidget(new CoverageBar(session));
  covered->addStretch();

  auto* top = new QHBoxLayout;
  top->setSpacing(24);
  top->addWidget(summary_, 1);
  top->addLayout(covered);
  auto* words = new QVBoxLayout;
  words->setSpacing(4);
  words->addLayout(top);
  words->addWidget(advice_);
  words->addWidget(patterns_);
  words->addWidget(new CauseChips(session));
  auto* layout = new QHBoxLayout(this);
  layout->setContentsMargins(12, 8, 14, 9);
  layout->setSpacing(14);
  layout->addWidget(badge_);
  layout->addLayout(words, 1);
  connect(&session, &Session::capture_changed, this, [this] { show_report(); });
}

void VerdictHeader::show_report() {
  const report::CaptureReport& report = session_.capture()->report;
  const events::Totals& totals = report.totals;
  badge_->show_verdict(text(name(report.judgement.verdict)).toUpper(),
                       verdict_result(report.judgement.verdict));
  summary_->setText(text(report.judgement.summary));
  QString advice = text(report.judgement.advice);
  if (report.error) {
    advice = tr("What could be read is shown: %1.")
                 .arg(text(report::severity_counts(totals.errors, totals.warnings, totals.notes)));
  } else if (report.stopped && report.judgement.verdict != report::Verdict::inconclusive) {
    advice = tr("Reading was cancelled after %1; the rest was not checked.")
                 .arg(session_.source().dump ? counted(totals.intervals, "interval")
                                             : counted(totals.packets, "packet"));
  } else if (advice.isEmpty() && report.causes.empty()) {
    advice = unchecked(report).join(' ');
  }
  advice_->setText(advice);
  advice_->setVisible(!advice.isEmpty());
  show_patterns();
  coverage_->setText(
      text(report::coverage_text(report)) +
      (totals.unread_frames == 0 ? "" : "; " + counted(totals.unread_frames, "frame") + " unread"));
  coverage_->setToolTip(as_tool_tip(
      (QStringList{tr("An interval is escaped when its tags switch the checks off.")} + unchecked(report))
          .join('\n')));
}

void VerdictHeader::show_patterns() {
  constexpr qsizetype most = 2;
  QStringList lines;
  for (const causes::Pattern& pattern : session_.capture()->report.patterns)
    lines << text(report::pattern_text(pattern));
  const QString rest =
      lines.size() > most ? tr(" Point here for %1 more.").arg(lines.size() - most) : QString();
  patterns_->setText(lines.mid(0, most).join('\n') + rest);
  patterns_->setToolTip(rest.isEmpty() ? rest : as_tool_tip(lines.join('\n')));
  patterns_->setVisible(!lines.isEmpty());
}

void VerdictHeader::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), colours().base);
  painter.fillRect(QRect(0, height() - 1, width(), 1), colours().line);
}

}  // namespace t10pi::gui
