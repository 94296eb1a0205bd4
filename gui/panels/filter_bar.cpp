#include "panels/filter_bar.h"

#include <QAbstractItemView>
#include <QBoxLayout>
#include <QComboBox>
#include <QLineEdit>
#include <QStyle>
#include <QToolButton>
#include <bitset>

#include "state/session.h"
#include "style/symbols.h"
#include "style/text.h"

namespace t10pi::gui {
namespace {

QComboBox* chooser(const char* name, const QString& all) {
  auto* box = new QComboBox;
  box->setObjectName(name);
  box->setAccessibleName(QString("Filter by %1").arg(name));
  box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  box->setMinimumContentsLength(5);
  box->setIconSize({14, 14});
  box->addItem(all);
  return box;
}

template <typename Value, typename Code = std::uint8_t>
std::optional<Value> chosen(const QComboBox& box) {
  if (box.currentIndex() <= 0) return std::nullopt;
  return Value{static_cast<Code>(box.currentData().toUInt())};
}

template <typename Value>
void choose(QComboBox& box, const std::optional<Value>& value) {
  box.setCurrentIndex(value ? box.findData(static_cast<unsigned>(*value)) : 0);
}

}  // namespace

FilterBar::FilterBar(Session& session)
    : session_(session),
      unit_(chooser("unit", tr("All units"))),
      result_(chooser("severity", tr("All severities"))),
      kind_(chooser("kind", tr("All kinds"))),
      cause_(chooser("cause", tr("All causes"))),
      lbas_(new QLineEdit),
      clear_(new QToolButton) {
  auto* layout = new QHBoxLayout(this);
  layout->setContentsMargins(10, 5, 8, 5);
  for (QComboBox* box : {unit_, result_, kind_, cause_}) {
    layout->addWidget(box, box == unit_ ? 3 : 4);
    connect(box, &QComboBox::activated, this, [this] { apply(); });
  }
  lbas_->setObjectName("lbas");
  lbas_->setAccessibleName(tr("Filter by LBA range"));
  lbas_->setPlaceholderText(tr("LBA or first-last"));
  lbas_->setToolTip(tr("One LBA, or a range such as 2048-4095, 0x800- or -4095"));
  connect(lbas_, &QLineEdit::textEdited, this, [this] { apply(); });
  layout->addWidget(lbas_, 4);
  setFocusProxy(lbas_);
  clear_->setObjectName("clear_filter");
  clear_->setText(tr("Clear"));
  connect(clear_, &QToolButton::clicked, this, [this] { session_.set_filter({}); });
  layout->addWidget(clear_);

  connect(&session, &Session::capture_changed, this, [this] { offer_choices(); });
  connect(&session, &Session::filter_changed, this, [this] { show_filter(); });
}

void FilterBar::offer_choices() {
  const Store& store = session_.store();
  std::bitset<256> kinds;
  std::bitset<256> causes;
  ResultSet results = 0;
  for (const FindingRow& finding : store.findings) {
    kinds.set(finding.kind.code);
    if (finding.kind.is_field()) causes.set(static_cast<std::size_t>(finding.cause));
    results |= only(result_of(finding.severity));
  }
  for (const CommandRow& command : store.commands) {
    results |= only(command.result);
    if (command.unverified != 0) results |= only(events::Result::unverified);
  }

  const std::array boxes{unit_, result_, kind_, cause_};
  for (QComboBox* box : boxes) box->setMaxCount(1);
  for (QComboBox* box : boxes) box->setMaxCount(std::numeric_limits<int>::max());
  for (Index lane = 0; lane < store.lanes.size(); ++lane) unit_->addItem(lane_name(store, lane), lane);
  using enum events::Result;
  for (const events::Result result : {error, warning, note, unverified, good, no_pi}) {
    if ((results & only(result)) != 0)
      result_->addItem(symbol_icon(result), title(result), static_cast<unsigned>(result));
  }
  for (unsigned code = 0; code < kinds.size(); ++code) {
    if (kinds[code]) kind_->addItem(capitalised(Kind{static_cast<std::uint8_t>(code)}.title()), code);
    if (causes[code])
      cause_->addItem(capitalised(causes::info(static_cast<causes::Cause>(code)).title), code);
  }
  for (QComboBox* box : boxes) {
    box->setEnabled(box->count() > 1);
    box->view()->setMinimumWidth(box->view()->sizeHintForColumn(0) + 40);
  }
  show_filter();
}

void FilterBar::show_filter() {
  const Filter& filter = session_.filter();
  choose(*unit_, filter.lane);
  choose(*result_, filter.result);
  choose(*kind_, filter.kind ? std::optional(filter.kind->code) : std::nullopt);
  choose(*cause_, filter.cause);
  if (!filter.lbas) lbas_->clear();
  clear_->setEnabled(filter != Filter{});
  apply();
}

void FilterBar::apply() {
  const std::optional<LbaRange> lbas = LbaRange::parse(lbas_->text().toStdString());
  const bool invalid = !lbas && !lbas_->text().trimmed().isEmpty();
  lbas_->setProperty("invalid", invalid);
  lbas_->style()->polish(lbas_);
  // Half-typed text leaves the last good range in force.
  session_.set_filter({.lane = chosen<Index, Index>(*unit_),
                       .kind = chosen<Kind>(*kind_),
                       .result = chosen<events::Result>(*result_),
                       .cause = chosen<causes::Cause>(*cause_),
                       .lbas = invalid ? session_.filter().lbas : lbas});
}

}  // namespace t10pi::gui
